with series as (
    select calibration, min(time) as first_time, max(time) as last_time, count(*)::integer as observations,
        arg_max(capacity_mw, time) as capacity_mw
    from {{ source('lake', 'calibration_series') }}
    group by all
)

select
    calibration,
    wind,
    production,
    plants,
    capacity,
    curve,
    method,
    height_m,
    season_cos,
    season_sin,
    penalty,
    iterations,
    first_time,
    last_time,
    observations,
    capacity_mw,
    exists (
        select 1 from {{ source('lake', 'sources') }} where is_simulated and source in (fits.wind, fits.production, fits.plants)
    ) as is_simulated
from {{ source('lake', 'calibration_fits') }} as fits
join series using (calibration)
order by calibration
