-- A critical line has shares and no units, so no cap holds it.
select frontier, point, shared_ground, sum(capacity_mw / rated_mw / ground_units order by site_id) as share_taken
from {{ source('lake', 'solved_allocations') }}
join {{ ref('int_sites') }} using (site_id)
join {{ ref('int_site_ground') }} using (site_key)
semi join (from {{ source('lake', 'frontiers') }} where method != 'critical_line') using (frontier)
group by all
