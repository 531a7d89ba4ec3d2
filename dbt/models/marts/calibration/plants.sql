select source, plant, name, latitude, longitude, capacity_mw, start_day, end_day
from {{ source('lake', 'plants') }}
order by source, plant
