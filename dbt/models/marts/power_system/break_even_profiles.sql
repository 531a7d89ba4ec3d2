select *
from {{ source('lake', 'plan_profiles') }}
order by all
