{{ config(materialized='view') }}

with sites as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.series_id,
        sites.efficiency,
        technology_key,
        technologies.cut_out_m_s,
        technologies.season_cos,
        technologies.season_sin,
        scales.factor,
        scales.offset_m_s
    from {{ ref('int_points') }} as sites
    join {{ ref('int_technologies') }} as technologies using (technology_key)
    join {{ ref('int_wind_scales') }} as scales using (point_key)
),

at_hub as (
    select sites.*, wind.time, wind.speed_m_s * sites.factor + sites.offset_m_s as speed_m_s
    from {{ ref('stg_wind') }} as wind
    join sites using (series_id)
),

gross as (
    select at_hub.*, bins.from_pu + bins.slope_pu_s_m * (at_hub.speed_m_s - bins.from_m_s) as output_pu
    from at_hub
    left join {{ ref('int_wind_bins') }} as bins
        on bins.technology_key = at_hub.technology_key
        and bins.speed_bin = floor(at_hub.speed_m_s * 100 + 1e-4)::integer  -- 3.3 as a 32-bit float is just under 3.3
)

select
    site_key,
    is_pooled,
    time,
    case
        when speed_m_s is null then null
        when speed_m_s > cut_out_m_s + 1e-6 or output_pu is null then 0
        when season_cos is not null then efficiency * {{ in_season('output_pu', 'time') }}
        else efficiency * {{ clamp('output_pu', 0, 1) }}
    end as capacity_factor
from gross
