select
    series_id,
    {{ stretch() }},
    significant_height_m::double[] as heights_m,
    peak_period_s::double[] as peak_periods_s,
    energy_period_s::double[] as energy_periods_s
from {{ source('lake', 'wave') }}
