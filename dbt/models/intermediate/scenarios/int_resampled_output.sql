{{ config(schema='offing_internal') }}

with steps as (
    select spans.*, {{ each_step_time('billionths') }} as time, unnest(billionths) as billionths
    from {{ ref('int_output') }}
    join (from {{ ref('int_step_spans') }} where is_resampled) as spans using (site_key)
),

buckets as (
    select step_hours, site_key, span_s, bucket_s, {{ step_start('time', 'bucket_s') }} as start, avg(billionths) as mean
    from steps
    where billionths is not null
    group by step_hours, site_key, step_s, span_s, bucket_s, start
    having {{ covers_half('count(*)', 'step_s', 'span_s') }}
)

-- A source with a longer step holds its value through the shorter ones.
select
    step_hours,
    site_key,
    unnest(range(start, start + to_seconds(bucket_s), to_seconds(span_s))) as time,
    round(mean)::integer as billionths
from buckets
