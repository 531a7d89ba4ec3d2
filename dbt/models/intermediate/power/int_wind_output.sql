{{ config(materialized='view') }}

with curves as (
    {{ all_curves(ref('int_curve_bins')) }}
),

sites as (
    select
        point_key,
        sites.site_key,
        sites.is_pooled,
        sites.efficiency,
        technologies.season_cos,
        technologies.season_sin,
        bins.position::bigint as position_of_calm
    from {{ ref('int_power_points') }} as sites
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    join {{ ref('int_curve_bins') }} as bins using (technology_key)
    where bins.speed_bin = 0
),

gross as (
    select sites.*, {{ stretch() }}, speeds_m_s, {{ on_curve_pu('speeds_m_s') }} as outputs_pu
    from {{ ref('int_wind_speeds') }}
    join sites using (point_key)
    cross join curves
)

select
    site_key,
    is_pooled,
    {{ stretch() }},
    case
        when season_cos is null
            then list_transform(outputs_pu, lambda output_pu: efficiency * {{ clamp('output_pu', 0, 1) }})
        else list_transform(outputs_pu, lambda output_pu, i: if(
            output_pu is null, null, efficiency * {{ in_season('output_pu', step_time('i - 1')) }}
        ))
    end as capacity_factors,
    speeds_m_s
from gross
