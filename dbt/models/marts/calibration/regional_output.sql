with segments as (
    select
        calibration,
        round(wind_speed_m_s * 10)::integer as speed_bin,
        output_pu,
        lead(output_pu, 1, output_pu) over (partition by calibration order by wind_speed_m_s) - output_pu as rise_pu
    from {{ ref('calibration_curves') }}
),

cells as (
    select calibration, wind.time, cells.share, least(wind.speed_m_s, 50) * 10 as position
    from {{ ref('stg_wind_steps') }} as wind
    join {{ source('lake', 'calibration_cells') }} as cells using (series_id)
    where cells.share > 0 and wind.speed_m_s is not null
),

-- Where cells are missing, the rest stand in for them, if they hold nine tenths of the capacity.
regions as (
    select
        cells.calibration,
        time,
        sum({{ billionths('share * (output_pu + rise_pu * (position - speed_bin))') }}) / sum({{ billionths('share') }}) as curve_pu
    from cells
    join segments on segments.calibration = cells.calibration and segments.speed_bin = floor(cells.position)::integer
    group by all
    having sum(share) >= 0.9
)

select calibration, time, {{ in_season('curve_pu', 'time') }} as output_pu, output_pu * capacity_mw as output_mw
from regions
join {{ ref('calibrations') }} using (calibration)
order by calibration, time
