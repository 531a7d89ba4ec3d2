select *
from {{ source('lake', 'solved_damage') }}
order by all
