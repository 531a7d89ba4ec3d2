{{ config(materialized='view', schema='offing_internal') }}

select steps.scenario_set, steps.scenario, sites.site_id, output.capacity_factor
from {{ ref('int_stepped_output') }} as output
join {{ ref('int_observed_steps') }} as steps using (step_hours, time)
join {{ ref('int_feasible_sites') }} as sites using (site_key)
where steps.scenario is not null
