select frontier, site_id, count(*)::integer as points, max(share) as max_share
from {{ ref('frontier_allocations') }}
join {{ source('lake', 'solved_points') }} as points using (frontier, point)
where points.label is distinct from 'equal_weight'
group by all
order by frontier, site_id
