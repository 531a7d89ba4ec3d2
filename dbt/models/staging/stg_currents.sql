select series_id, time, {{ speed_m_s() }} as speed_m_s
from {{ source('lake', 'current') }}
