-- A cell takes the zone of most of its points, or none if most are outside. On a tie, the first name wins.
with counts as (
    select site_key, zone, count(*) as points
    from {{ ref('int_points') }}
    group by all
)

select site_key, zone, count(*) over (partition by site_key) > 1 as is_split
from counts
qualify row_number() over (partition by site_key order by points desc, zone nulls last) = 1
