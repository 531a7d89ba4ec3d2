with placed as (
    select
        frontier,
        plans.point,
        limits.limit_number,
        limits.zone,
        limits.technology,
        limits.min_mw,
        limits.max_mw,
        coalesce(sum(plans.capacity_mw order by site_id) filter (
            coalesce(limits.zone = sites.zone, limits.zone is null) and coalesce(limits.technology = sites.technology, true)
        ), 0) as capacity_mw
    from {{ source('lake', 'frontier_limits') }} as limits
    join {{ ref('frontier_allocations') }} as plans using (frontier)
    join {{ ref('sites') }} as sites using (site_id)
    group by all
)

select placed.*, coalesce(costs.cost_mw, costs.cost_usd) > 0 as is_binding, costs.cost_mw, costs.cost_usd, {{ plan_id() }}
from placed
left join {{ source('lake', 'limit_costs') }} as costs using (frontier, point, limit_number)
order by frontier, point, limit_number
