{{ config(materialized='view') }}

with curves as (
    {{ all_curves(ref('int_curve_bins')) }}
),

sites as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.point_key,
        sites.efficiency,
        cut_out_m_s,
        bins.position::bigint as position_of_calm,
        0.5 * water_density_kg_m3 * power_coefficient * drivetrain_efficiency
            * rotors * pi() * rotor_diameter_m ** 2 / 4 / (sites.rated_mw * 1e6) as output_pu_at_1_m_s
    from {{ ref('int_power_points') }} as sites
    join {{ ref('int_power_figures') }} using (technology_key)
    left join (from {{ ref('int_curve_bins') }} where speed_bin = 0) as bins using (technology_key)
    where sites.kind = 'current'
),

-- A device has the rotors that its figures describe, or else a curve of the user's.
gross as (
    select
        sites.*,
        {{ stretch() }},
        list_transform(speeds_m_s, lambda speed_m_s: output_pu_at_1_m_s * speed_m_s * speed_m_s * speed_m_s) as outputs_pu
    from {{ ref('int_current_speeds') }}
    join (from sites where position_of_calm is null) as sites using (point_key)

    union all

    select sites.*, {{ stretch() }}, {{ on_curve_pu(at_rest_beyond_cut_out('speeds_m_s')) }}
    from {{ ref('int_current_speeds') }}
    join (from sites where position_of_calm is not null) as sites using (point_key)
    cross join curves
)

select
    site_key,
    is_pooled,
    {{ stretch() }},
    list_transform(outputs_pu, lambda output_pu: efficiency * {{ clamp('output_pu', 0, 1) }}) as capacity_factors
from gross
