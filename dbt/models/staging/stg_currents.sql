select series_id, {{ stretch() }}, {{ speeds_m_s() }} as speeds_m_s
from {{ source('lake', 'current') }}
