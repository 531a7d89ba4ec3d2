select source, time, step_s, power_mw
from {{ source('lake', 'production') }}
order by source, time
