-- A step that reads a set knows it by this, and so is redone only if its values change.
select scenario_set, sum(hash(hash(site_id, scenario, capacity_factor)))::varchar as contents
from (from {{ ref('int_daily_scenarios') }} union all from {{ ref('int_stepped_scenarios') }})
group by all
