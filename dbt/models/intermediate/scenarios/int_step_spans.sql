{{ config(schema='offing_internal') }}

-- How each feasible site is put on each step under a day that a scenario set asks for.
select distinct
    sites.site_key,
    sites.step_s,
    sets.step_hours,
    sets.step_hours * 3600 as span_s,
    greatest(1, sites.step_s // span_s) * span_s as bucket_s,
    {{ step_shifts('sites.step_s', 'span_s') }},
    -- Where a span holds one value at most, there is nothing to group.
    sites.min_step_s < span_s or bucket_s > span_s as is_resampled
from {{ ref('int_feasible_sites') }} as sites, {{ source('lake', 'stepped_sets') }} as sets, {{ ref('int_days') }}
where sets.step_hours < 24
