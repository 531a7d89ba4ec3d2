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
    select sites.*, currents.time, output_pu_at_1_m_s * speed_m_s * speed_m_s * speed_m_s as output_pu
    from {{ ref('int_current_speeds') }} as currents
    join sites using (point_key)
)

select site_key, is_pooled, time, efficiency * {{ clamp('output_pu', 0, 1) }} as capacity_factor
from gross
