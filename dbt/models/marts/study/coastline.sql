select source, position, line, latitude, longitude
from {{ source('lake', 'coastline') }}
order by source, position
