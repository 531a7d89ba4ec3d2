select kind, name, line, position, latitude, longitude
from {{ source('lake', 'outlines') }}
order by line, position
