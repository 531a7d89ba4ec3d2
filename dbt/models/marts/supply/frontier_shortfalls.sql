-- A shortfall is a run of steps in each of which some demand is not met.
with short as (
    select *, scenario - row_number() over (partition by frontier, point, scenario_set order by scenario) as run
    from {{ ref('frontier_dispatch') }}
    where unserved_mw > 1e-6 * demand_mw and demand_mw > 0
)

select
    frontier,
    point,
    scenario_set,
    min(scenario) as first_scenario,
    min(time) as first_time,
    (count(*) * sets.step_hours)::integer as hours,
    {{ exact_sum('unserved_mw') }} * sets.step_hours as unserved_mwh,
    max(unserved_mw) as peak_unserved_mw,
    {{ plan_id() }}
from short
join {{ ref('scenario_sets') }} as sets using (scenario_set)
group by frontier, point, scenario_set, run, sets.step_hours
