{{ config(materialized='view', schema='offing_internal') }}

select steps.scenario_set, steps.scenario, sites.site_id, days.mean_billionths / 1e9 as capacity_factor
from {{ ref('int_daily_output') }} as days
join {{ ref('int_observed_steps') }} as steps on steps.step_hours = 24 and steps.local_time::date = days.day
join {{ ref('int_feasible_sites') }} as sites using (site_key)
where steps.scenario is not null
