select *
from {{ source('lake', 'solved_capacity') }}
order by all
