select
    series_id,
    time,
    significant_height_m::double as height_m,
    peak_period_s::double as peak_period_s,
    energy_period_s::double as energy_period_s
from {{ source('lake', 'wave') }}
