select *
from {{ source('lake', 'solved_dispatch') }}
order by all
