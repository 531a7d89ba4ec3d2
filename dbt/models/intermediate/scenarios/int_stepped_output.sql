{{ config(materialized='view', schema='offing_internal') }}

-- Feasible sites' output at each step under a day that a scenario set asks for. A missing one may be NULL.
select step_hours, site_key, time, billionths / 1e9 as capacity_factor
from (
    {{ on_own_steps(ref('int_output'), 'site_key', ref('int_step_spans')) }}
    union all
    from {{ ref('int_resampled_output') }}
)
