-- Only the store's level and the unserved power come from Python. The rest follows from them, and must balance.
with steps as (
    select
        solved.*,
        places.time,
        coalesce(demand.demand_mw, frontiers.flat_demand_mw) as demand_mw,
        output.output_mw,
        costs.storage_efficiency,
        (solved.stored_mwh - if(solved.starts_empty, 0, lag(solved.stored_mwh) over plan)) / sets.step_hours as rise_mw
    from {{ source('lake', 'store_levels') }} as solved
    join {{ ref('frontier_output') }} as output using (frontier, point, scenario_set, scenario)
    join {{ ref('frontier_costs') }} as costs using (frontier, point)
    join {{ ref('scenario_sets') }} as sets using (scenario_set)
    join {{ ref('scenario_steps') }} as places using (scenario_set, scenario)
    join (select frontier, demand as source, flat_demand_mw from {{ source('lake', 'frontiers') }}) as frontiers using (frontier)
    left join {{ ref('scenario_demand') }} as demand using (source, scenario_set, scenario)
    window plan as (partition by frontier, point, scenario_set order by scenario)
)

select
    frontier,
    point,
    scenario_set,
    scenario,
    time,
    demand_mw,
    output_mw,
    greatest(rise_mw, 0) / storage_efficiency as charge_mw,
    greatest(-rise_mw, 0) as discharge_mw,
    stored_mwh,
    greatest(output_mw - demand_mw - charge_mw, 0) as curtailed_mw,
    unserved_mw
from steps
