select
    series_id,
    {{ stretch() }},
    {{ speeds_m_s() }} as speeds_m_s,
    pressure_pa::double[] as pressures_pa,
    list_transform(air_temperature_c, lambda temperature_c: temperature_c::double + 273.15) as temperatures_k
from {{ source('lake', 'wind') }}
