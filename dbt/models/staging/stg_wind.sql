select
    series_id,
    time,
    {{ speed_m_s() }} as speed_m_s,
    pressure_pa::double as pressure_pa,
    air_temperature_c::double + 273.15 as temperature_k
from {{ source('lake', 'wind') }}
