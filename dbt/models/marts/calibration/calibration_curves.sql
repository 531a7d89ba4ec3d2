select calibration, wind_speed_m_s, output_pu
from {{ source('lake', 'calibration_curves') }}
order by all
