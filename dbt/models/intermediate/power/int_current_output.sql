{{ config(materialized='view') }}

with sites as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.point_key,
        sites.efficiency,
        0.5 * water_density_kg_m3 * power_coefficient * drivetrain_efficiency
            * rotors * pi() * rotor_diameter_m ** 2 / 4 / (sites.rated_mw * 1e6) as output_pu_at_1_m_s
    from {{ ref('int_power_points') }} as sites
    join {{ ref('int_power_figures') }} using (technology_key)
    where sites.kind = 'current'
),

gross as (
    select
        sites.*,
        {{ stretch() }},
        list_transform(speeds_m_s, lambda speed_m_s: output_pu_at_1_m_s * speed_m_s * speed_m_s * speed_m_s) as outputs_pu
    from {{ ref('int_current_speeds') }}
    join sites using (point_key)
)

select
    site_key,
    is_pooled,
    {{ stretch() }},
    list_transform(outputs_pu, lambda output_pu: efficiency * {{ clamp('output_pu', 0, 1) }}) as capacity_factors
from gross
