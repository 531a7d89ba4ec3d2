{{ config(schema='offing_internal') }}

-- It holds no costs, so the scenario sets stand when only a cost changes.
select site_key, site_id, technology, latitude, longitude, step_s, min_step_s, is_simulated
from {{ ref('int_sites') }}
join {{ ref('int_feasibility') }} using (site_key)
where infeasible_reason is null
