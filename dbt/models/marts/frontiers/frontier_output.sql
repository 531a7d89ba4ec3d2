with plans as (
    select *, max(capacity_mw / share) over (partition by frontier, point) as fleet_mw
    from {{ ref('frontier_allocations') }}
)

-- Summed as whole numbers, which add up exactly in any order.
select
    plans.frontier,
    plans.point,
    scenarios.scenario_set,
    scenarios.scenario,
    sum((plans.share * scenarios.capacity_factor * 1e15)::bigint) / 1e15 * max(plans.fleet_mw) as output_mw
from {{ ref('scenarios') }} as scenarios
join plans using (site_id)
group by all
