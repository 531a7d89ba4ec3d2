-- Summed as whole numbers, which add up exactly in any order.
select
    plans.frontier,
    plans.point,
    scenarios.scenario_set,
    scenarios.scenario,
    sum((plans.capacity_mw * scenarios.capacity_factor * 1e10)::bigint) / 1e10 as output_mw
from {{ ref('scenarios') }} as scenarios
join {{ ref('frontier_allocations') }} as plans using (site_id)
group by all
