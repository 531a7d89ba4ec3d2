{{ config(schema='offing_internal') }}

{% set keys = 'site_key, tranche' -%}

-- Wakes are worked out at the source's own step, and averaged afterwards.
with days as (
    {{ daily_means(ref('int_wake_output'), keys, ref('int_site_steps')) }}
),

steps as (
    select 24 as step_hours, {{ keys }}, day - to_seconds(day_offset_s) as time, mean_billionths as billionths
    from days, {{ ref('int_days') }}
    union all
    {{ on_own_steps(ref('int_wake_output'), keys, ref('int_step_spans')) }}
    union all
    {{ resampled(ref('int_wake_output'), keys, ref('int_step_spans')) }}
)

select scenario_set, scenario, site_id, tranche, billionths / 1e9 as capacity_factor
from steps
join {{ ref('int_observed_steps') }} using (step_hours, time)
join {{ ref('int_feasible_sites') }} using (site_key)
where scenario is not null
