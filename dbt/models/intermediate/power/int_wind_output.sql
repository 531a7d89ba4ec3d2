{{ config(materialized='view') }}

-- All curves end to end, in one row. A join would copy a whole curve for every day.
with curves as (
    select
        list(intercept_pu order by position) as intercepts_pu,
        list(slope_pu_s_m order by position) as slopes_pu_s_m
    from {{ ref('int_wind_bins') }}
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
    join {{ ref('int_wind_bins') }} as bins using (technology_key)
    where bins.speed_bin = 0
),

{% set position = 'position_of_calm + ' ~ speed_bin('speed_m_s') -%}

-- Keep these look-ups out of any CASE, in which DuckDB copies the curves for each step.
gross as (
    select
        sites.*,
        {{ stretch() }},
        speeds_m_s,
        list_transform(
            speeds_m_s, lambda speed_m_s: intercepts_pu[{{ position }}] + slopes_pu_s_m[{{ position }}] * speed_m_s
        ) as outputs_pu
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
