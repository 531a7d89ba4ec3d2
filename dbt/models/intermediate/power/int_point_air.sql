-- The usual air at each turbine. It stands in at the steps, or the points, for which the source has none.
with points as (
    select
        points.point_key,
        series_id,
        technologies.follows_air_density,
        technologies.hub_height_m,
        coalesce(
            series.elevation_m,
            if(series.depth_m < 0, -series.depth_m, 0 * series.depth_m),
            if(technologies.is_offshore, 0, null)
        ) as elevation_m,
        series.pressure_height_m,
        series.temperature_height_m,
        series.is_sea_level_pressure,
        series.sampled_pressure_pa
    from {{ ref('int_power_points') }} as points
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    join {{ ref('stg_series') }} as series using (series_id)
    where points.kind = 'wind'
),

means as (
    select
        point_key,
        round({{ mean_of_lists('wind.pressures_pa') }}, 2) as pressure_pa,
        round({{ mean_of_lists('wind.temperatures_k') }}, 4) as temperature_k
    from {{ ref('stg_wind') }} as wind
    -- is_sea_level_pressure is NULL unless pressure is stored, perhaps for another technology.
    join (select * from points where follows_air_density or is_sea_level_pressure is not null) as wanted using (series_id)
    group by all
),

pressures as (
    select
        points.*,
        means.temperature_k,
        coalesce(means.pressure_pa, sampled_pressure_pa) as measured_pa,
        measured_pa is not null and is_sea_level_pressure is not true as has_local_pressure,
        coalesce(measured_pa, 101325) as usual_pressure_pa,
        hub_height_m + if(has_local_pressure, -pressure_height_m, coalesce(elevation_m, 0)) as pressure_rise_m,
        -- Without a thermometer, a local pressure still says how high the ground is.
        if(has_local_pressure and elevation_m is null,
            288.15 * (measured_pa / 101325) ** (1 / 5.25588) - 0.0065 * pressure_rise_m,
            {{ standard_temperature_k('coalesce(elevation_m, 0) + hub_height_m') }}
        ) as standard_k,
        coalesce(0.0065 * (hub_height_m - temperature_height_m), 0) as cooling_k
    from points
    left join means using (point_key)
)

select
    point_key,
    follows_air_density,
    elevation_m,
    has_local_pressure,
    temperature_k is not null as has_temperature,
    usual_pressure_pa,
    pressure_rise_m,
    cooling_k,
    coalesce(temperature_k - cooling_k, standard_k) as usual_hub_temperature_k,
    round({{ air_density_kg_m3('usual_pressure_pa', 'pressure_rise_m', 'usual_hub_temperature_k') }}, 4)
        as usual_density_kg_m3
from pressures
