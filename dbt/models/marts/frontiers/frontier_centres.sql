select centres.frontier, centres.point, centres.technology, site_id, sites.latitude, sites.longitude, frontiers.radius_km
from {{ source('lake', 'solved_centres') }} as centres
join {{ ref('sites') }} as sites using (site_id)
join {{ ref('frontiers') }} as frontiers using (frontier)
order by all
