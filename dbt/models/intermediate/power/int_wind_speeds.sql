{{ config(materialized='view') }}

-- The speeds at which each turbine's curve is read. Where it stands still, they lie in the bin -1.
with points as (
    select
        point_key,
        points.series_id,
        technologies.cut_out_m_s,
        technologies.last_running_m_s,
        technologies.curve_density_kg_m3,
        technologies.follows_air_density,
        scales.factor,
        scales.offset_m_s
    from {{ ref('int_power_points') }} as points
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
    join {{ ref('int_wind_scales') }} as scales using (point_key)
),

{% set at_hub = 'list_transform(speeds_m_s, lambda speed_m_s: speed_m_s * factor + offset_m_s)' -%}

-- The two kinds of point go apart, so that one that does not follow the air reads none of it.
in_standard_air as (
    select point_key, cut_out_m_s, {{ stretch() }}, {{ at_hub }} as speeds_m_s
    from {{ ref('stg_wind') }}
    join points using (series_id)
    where points.follows_air_density is not true
),

local_air as (
    select
        points.*,
        {{ stretch() }},
        {{ at_hub }} as hub_speeds_m_s,
        list_transform(list_zip(speeds_m_s, pressures_pa, temperatures_k), lambda step: {{ air_density_kg_m3(
            'coalesce(step[2], air.usual_pressure_pa)',
            'air.pressure_rise_m',
            'coalesce(step[3] - air.cooling_k, air.usual_hub_temperature_k)'
        ) }}) as densities_kg_m3
    from {{ ref('stg_wind') }}
    join points using (series_id)
    join {{ ref('int_point_air') }} as air using (point_key)
    where points.follows_air_density
),

-- By IEC 61400-12-1, the speed at which the curve's own air carries the same power. A turbine stops by its
-- anemometer, so density never moves a speed past the end of the curve.
in_local_air as (
    select
        point_key,
        cut_out_m_s,
        {{ stretch() }},
        list_transform(list_zip(hub_speeds_m_s, densities_kg_m3), lambda step: if(
            step[1] <= last_running_m_s,
            least(last_running_m_s, step[1] * cbrt(step[2] / curve_density_kg_m3)),
            step[1]
        )) as speeds_m_s
    from local_air
)

select
    point_key,
    {{ stretch() }},
    {{ at_rest_beyond_cut_out('speeds_m_s') }} as speeds_m_s
from (from in_standard_air union all from in_local_air)
