select *
from {{ source('lake', 'solved_nodes') }}
order by all
