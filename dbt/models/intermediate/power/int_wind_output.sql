{{ config(materialized='view') }}

with sites as (
    select
        point_key,
        sites.site_key,
        sites.is_pooled,
        sites.series_id,
        sites.efficiency,
        technology_key,
        technologies.cut_out_m_s,
        {{ last_speed_bin('technologies.cut_out_m_s') }} as last_bin,
        technologies.follows_air_density,
        technologies.curve_density_kg_m3,
        technologies.last_running_m_s,
        technologies.season_cos,
        technologies.season_sin,
        scales.factor,
        scales.offset_m_s
    from {{ ref('int_power_points') }} as sites
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    join {{ ref('int_wind_scales') }} as scales using (point_key)
),

in_own_air as (
    select
        sites.*,
        wind.time,
        wind.speed_m_s * sites.factor + sites.offset_m_s as hub_speed_m_s,
        coalesce(wind.pressure_pa, air.usual_pressure_pa) as local_pressure_pa,
        coalesce(wind.temperature_k - air.cooling_k, air.usual_hub_temperature_k) as hub_temperature_k,
        air.pressure_rise_m
    from {{ ref('stg_wind') }} as wind
    join sites using (series_id)
    join {{ ref('int_point_air') }} as air using (point_key)
    where sites.follows_air_density
),

-- speed_m_s is the true speed at the hub. curve_speed_m_s is where the curve is read: by IEC 61400-12-1, the speed
-- at which the curve's own air carries the same power. The two kinds of site go apart, so that one that does not
-- follow the air reads none of it.
at_hub as (
    select sites.*, wind.time, wind.speed_m_s * sites.factor + sites.offset_m_s as speed_m_s,
        wind.speed_m_s * sites.factor + sites.offset_m_s as curve_speed_m_s
    from {{ ref('stg_wind') }} as wind
    join sites using (series_id)
    where sites.follows_air_density is not true

    union all

    select
        * exclude (hub_speed_m_s, local_pressure_pa, hub_temperature_k, pressure_rise_m),
        hub_speed_m_s,
        -- A turbine stops by its anemometer, so density never moves a speed past the end of the curve.
        if(hub_speed_m_s > last_running_m_s, hub_speed_m_s, least(last_running_m_s, hub_speed_m_s * cbrt(
            {{ air_density_kg_m3('local_pressure_pa', 'pressure_rise_m', 'hub_temperature_k') }} / curve_density_kg_m3
        )))
    from in_own_air
),

-- The 1e-4 is for speeds such as 3.3, which is just under 3.3 as a 32-bit float. A missing speed takes the last bin.
binned as (
    select *, greatest(-1, least(last_bin, floor(curve_speed_m_s * 100 + 1e-4)))::integer as speed_bin
    from at_hub
),

gross as (
    select binned.*, bins.intercept_pu + bins.slope_pu_s_m * binned.curve_speed_m_s as output_pu
    from binned
    join {{ ref('int_wind_bins') }} as bins on bins.bin_key = {{ bin_key('technology_key', 'speed_bin') }}
)

select
    site_key,
    is_pooled,
    time,
    case
        when speed_m_s is null then null
        when speed_m_s > cut_out_m_s + 1e-6 then 0
        when season_cos is not null then efficiency * {{ in_season('output_pu', 'time') }}
        else efficiency * {{ clamp('output_pu', 0, 1) }}
    end as capacity_factor,
    speed_bin
from gross
