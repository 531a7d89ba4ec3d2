select *, {{ plan_id() }}
from {{ source('lake', 'plan_profiles') }}
order by all
