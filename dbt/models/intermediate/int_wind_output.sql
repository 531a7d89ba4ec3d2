{{ config(materialized='view') }}

with sites as (
    select
        sites.site_key,
        sites.series_id,
        sites.efficiency,
        technology_key,
        technologies.cut_out_m_s,
        (technologies.hub_height_m / sites.level_m) ** technologies.shear_exponent as shear_factor
    from {{ ref('int_sites') }} as sites
    join {{ ref('int_technologies') }} as technologies using (technology_key)
    where sites.kind = 'wind'
),

at_hub as (
    select sites.*, wind.time, wind.speed_m_s * sites.shear_factor as speed_m_s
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
    time,
    case
        when speed_m_s is null then null
        when speed_m_s > cut_out_m_s + 1e-6 or output_pu is null then 0
        else efficiency * {{ clamp('output_pu', 0, 1) }}
    end as capacity_factor
from gross
