select *
from {{ source('lake', 'solved_storm_capacity') }}
order by all
