with points as (
    select
        points.point_key,
        series_id,
        (technologies.hub_height_m / points.level_m) ** technologies.shear_exponent as shear,
        corrections.factor,
        corrections.offset_m_s,
        -- A raster's mean is at its own height; a table's, which has none, is at the hub.
        corrections.mean_speed_m_s
            * coalesce((technologies.hub_height_m / corrections.height_m) ** technologies.shear_exponent, 1)
            as mean_speed_m_s
    from {{ ref('int_power_points') }} as points
    left join {{ source('lake', 'wind_corrections') }} as corrections using (technology, series_id)
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    where points.kind = 'wind'
),

means as (
    select point_key, round({{ mean_of_lists('wind.speeds_m_s') }}, 8) as mean_m_s
    from {{ ref('stg_wind') }} as wind
    join (select * from points where mean_speed_m_s is not null) as wanted using (series_id)
    group by all
)

select
    point_key,
    coalesce(mean_speed_m_s / nullif(means.mean_m_s, 0), shear * coalesce(factor, 1)) as factor,
    coalesce(offset_m_s, 0) as offset_m_s
from points
left join means using (point_key)
