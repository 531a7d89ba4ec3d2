{%- set figures = [
    'export_efficiency', 'shear_exponent', 'energy_to_peak_period', 'rotors',
    'rotor_depth_m', 'power_coefficient', 'drivetrain_efficiency', 'water_density_kg_m3',
    'min_depth_m', 'max_depth_m',
] -%}

with curves as (
    select technology, max(power_kw) as peak_kw, max(wind_speed_m_s) as last_speed_m_s,
        max(rated_mw) as rated_mw, max(hub_height_m) as hub_height_m,
        max(rotor_diameter_m) as rotor_diameter_m, max(air_density_kg_m3) as air_density_kg_m3,
        max(wind_speed_m_s) filter (coalesce(power_kw, output_pu) > 0) as last_running_m_s,
        max(season_cos) as season_cos, max(season_sin) as season_sin, max(fitted_step_s) as fitted_step_s
    from {{ source('lake', 'power_curves') }}
    group by all
),

-- A zone can be any size, so every device's cap there goes by area.
devices as (
    select devices.* replace (
        if(has_zone_sites, null, max_units_per_site) as max_units_per_site,
        if(has_zone_sites, zone_mw_per_km2, mw_per_km2) as mw_per_km2
    )
    from {{ ref('devices') }} as devices, (select count(*) > 0 as has_zone_sites from {{ source('lake', 'zone_places') }})
),

matrices as (
    select technology, max(power_kw) as peak_kw, any_value(period) as period
    from {{ source('lake', 'power_matrices') }}
    group by all
)

select
    row_number() over (order by study.technology)::integer as technology_key,
    study.technology,
    study.source,
    study.device,
    coalesce(devices.kind, 'own') as kind,
    devices.is_offshore,
    coalesce(study.ground, devices.kind) as ground,
    coalesce(study.hub_height_m, curves.hub_height_m, devices.hub_height_m) as hub_height_m,
    coalesce(study.max_units_per_site, if(study.units_per_km2 is null, devices.max_units_per_site, null)) as max_units_per_site,
    coalesce(study.rated_mw, curves.rated_mw, curves.peak_kw / 1000, matrices.peak_kw / 1000, devices.rated_mw) as rated_mw,
    coalesce(study.cut_out_m_s, curves.last_speed_m_s, devices.cut_out_m_s) as cut_out_m_s,
    -- A curve that ends in zeros has a cut-out of its own.
    least(
        coalesce(study.cut_out_m_s, curves.last_speed_m_s, devices.cut_out_m_s),
        if(curves.last_running_m_s < curves.last_speed_m_s, curves.last_running_m_s, null)
    ) as last_running_m_s,
    coalesce(study.rotor_diameter_m, curves.rotor_diameter_m, devices.rotor_diameter_m) as rotor_diameter_m,
    coalesce(study.air_density, devices.air_density, false) and curves.fitted_step_s is null as follows_air_density,
    coalesce(curves.air_density_kg_m3, 1.225) as curve_density_kg_m3,
    case when devices.kind = 'wave' then coalesce(matrices.period, 'peak') end as matrix_period,
    -- A calibrated curve is of metered output, and so already net.
    coalesce(study.net_efficiency, case
        when curves.fitted_step_s is not null then 1
        -- Wakes that are modelled take the place of the device's flat share.
        when study.technology in (select technology from {{ source('lake', 'wake_tranches') }})
            then devices.net_efficiency / (1 - devices.wake_loss)
        else devices.net_efficiency
    end) as net_efficiency,
    curves.season_cos,
    curves.season_sin,
    curves.fitted_step_s,
    {%- for figure in figures %}
    coalesce(study.{{ figure }}, devices.{{ figure }}) as {{ figure }},
    {%- endfor %}
    study.annual_cost_usd,
    costs.capex_usd_per_kw,
    costs.opex_usd_per_kw_year,
    costs.variable_usd_per_mwh,
    costs.fixed_charge_rate,
    costs.capex_factor,
    costs.capex_price_factor,
    costs.opex_price_factor,
    study.export_capex_usd_per_kw,
    study.min_distance_to_shore_km,
    study.max_distance_to_shore_km,
    study.grid_deg,
    study.units_per_km2,
    -- A cap that the study gives replaces the device's.
    if(coalesce(study.units_per_km2, study.max_units_per_site) is null, devices.mw_per_km2, null) as mw_per_km2,
    devices.max_mw_per_km2,
    study.point_area_km2,
    study.farm_mw,
    coalesce(study.farm_mw, if(coalesce(study.annual_cost_usd, study.export_capex_usd_per_kw) is null, links.farm_mw, null))
        as export_link_mw,
    -- The defaults for export cables are de Faria's.
    coalesce(study.fixed_charge_rate, 0.113) as cable_charge_rate,
    coalesce(study.grid_frequency_hz, 60) as grid_frequency_hz,
    coalesce(study.lost_energy_usd_per_mwh, 83) as lost_energy_usd_per_mwh,
    coalesce(study.min_coverage, 0.9) as min_coverage,
    coalesce(study.min_capacity_factor, case when study.device is not null then 0.01 end) as min_capacity_factor
from {{ source('lake', 'technologies') }} as study
left join devices using (device)
left join {{ ref('int_cost_figures') }} as costs using (technology)
left join (select device, max(farm_mw) as farm_mw from {{ ref('export_links') }} group by all) as links using (device)
left join curves using (technology)
left join matrices using (technology)
