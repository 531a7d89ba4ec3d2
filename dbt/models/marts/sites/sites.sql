with costed as (
    select * replace (
        annual_cost_usd + coalesce(round(variable_usd_per_mwh * 8766 * rated_mw * mean_capacity_factor, 2), 0)
            as annual_cost_usd
    )
    from {{ ref('int_sites') }}
    join {{ ref('int_site_output') }} using (site_key)
)

select
    site_id,
    technology,
    latitude,
    longitude,
    depth_m,
    distance_to_shore_km,
    rated_mw,
    max_units::integer as max_units,
    coverage,
    mean_capacity_factor,
    annual_cost_usd,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'rated_mw * mean_capacity_factor') }} as lcoe_usd_per_mwh,
    infeasible_reason is null as is_feasible,
    infeasible_reason,
    source,
    is_simulated,
    zone,
    area_km2,
    weather_distance_km,
    shared_ground,
    ground_units
from costed
join {{ ref('int_feasibility') }} using (site_key)
left join {{ ref('int_site_zones') }} using (site_key)
left join {{ ref('int_site_ground') }} using (site_key)
order by site_id
