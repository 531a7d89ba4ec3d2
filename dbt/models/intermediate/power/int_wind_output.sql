{{ config(materialized='view') }}

with sites as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.series_id,
        sites.efficiency,
        technology_key,
        technologies.cut_out_m_s,
        {{ last_speed_bin('technologies.cut_out_m_s') }} as last_bin,
        technologies.season_cos,
        technologies.season_sin,
        scales.factor,
        scales.offset_m_s
    from {{ ref('int_power_points') }} as sites
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    join {{ ref('int_wind_scales') }} as scales using (point_key)
),

at_hub as (
    select sites.*, wind.time, wind.speed_m_s * sites.factor + sites.offset_m_s as speed_m_s
    from {{ ref('stg_wind') }} as wind
    join sites using (series_id)
),

-- The 1e-4 is for speeds such as 3.3, which is just under 3.3 as a 32-bit float. A missing speed takes the last bin.
binned as (
    select *, greatest(-1, least(last_bin, floor(speed_m_s * 100 + 1e-4)))::integer as speed_bin
    from at_hub
),

gross as (
    select binned.*, bins.intercept_pu + bins.slope_pu_s_m * binned.speed_m_s as output_pu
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
    end as capacity_factor
from gross
