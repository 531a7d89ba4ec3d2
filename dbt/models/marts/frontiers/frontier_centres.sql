with centres as (
    select centres.frontier, centres.point, centres.technology, site_id, sites.latitude, sites.longitude
    from {{ source('lake', 'solved_centres') }} as centres
    join {{ ref('sites') }} as sites using (site_id)
),

used as (
    select frontier, point, technology, latitude, longitude
    from {{ ref('frontier_allocations') }}
    join {{ ref('sites') }} using (site_id)
)

select
    centres.*,
    frontiers.radius_km,
    max({{ great_circle_km('centres', 'used') }}) as farthest_km,
    {{ plan_id('centres.') }}
from centres
join used using (frontier, point, technology)
join {{ ref('frontiers') }} as frontiers using (frontier)
group by all
order by all
