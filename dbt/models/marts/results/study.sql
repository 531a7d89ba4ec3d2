select
    name,
    holdout_start,
    exists (select 1 from {{ source('lake', 'sources') }} where is_simulated) as is_simulated,
    settings
from {{ source('lake', 'study') }}
