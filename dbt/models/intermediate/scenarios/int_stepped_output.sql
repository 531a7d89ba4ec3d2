{{ config(materialized='view', schema='offing_internal') }}

-- Feasible sites' output at each step under a day that a scenario set asks for.
with steps as (
    select spans.*, {{ each_step_time('billionths') }} as time, unnest(billionths) as billionths
    from {{ ref('int_output') }}
    join (from {{ ref('int_step_spans') }} where not is_resampled) as spans using (site_key)
)

select step_hours, site_key, {{ step_start('time', 'bucket_s') }} as time, billionths / 1e9 as capacity_factor
from steps
where billionths is not null

union all

select step_hours, site_key, time, billionths / 1e9 from {{ ref('int_resampled_output') }}
