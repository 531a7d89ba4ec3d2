select
    plans.frontier,
    plans.point,
    site_id,
    plans.units,
    plans.capacity_mw / sum(plans.capacity_mw) over (partition by plans.frontier, plans.point) as share,
    plans.capacity_mw,
    plans.built_units,
    (sites.annual_cost_usd - coalesce(links.replaced_cost_usd, 0))
        * coalesce(plans.units, plans.capacity_mw / sites.rated_mw) as annual_cost_usd,
    {{ plan_id('plans.') }}
from {{ source('lake', 'solved_allocations') }} as plans
join {{ ref('sites') }} as sites using (site_id)
left join {{ ref('link_sites') }} as links using (frontier, site_id)
order by plans.frontier, plans.point, site_id
