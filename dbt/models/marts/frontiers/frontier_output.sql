with plans as (
    select frontier, point, site_id, tranche, tranches.capacity_mw / costs.capacity_mw as share, costs.capacity_mw as fleet_mw
    from {{ ref('frontier_tranches') }} as tranches
    join {{ ref('frontier_costs') }} as costs using (frontier, point)
),

parts as (
    select plans.frontier, plans.point, plans.share, plans.fleet_mw, scenario_set, scenario, capacity_factor
    from {{ ref('scenarios') }}
    join (select * from plans where tranche = 0) as plans using (site_id)
    union all
    select plans.frontier, plans.point, plans.share, plans.fleet_mw, scenario_set, scenario, capacity_factor
    from {{ ref('wake_scenarios') }}
    join plans using (site_id, tranche)
)

-- Summed as whole numbers, which add up exactly in any order.
select frontier, point, scenario_set, scenario, sum((share * capacity_factor * 1e15)::bigint) / 1e15 * max(fleet_mw) as output_mw
from parts
group by all
