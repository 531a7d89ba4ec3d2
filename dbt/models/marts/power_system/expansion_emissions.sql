select *
from {{ source('lake', 'solved_emissions') }}
order by all
