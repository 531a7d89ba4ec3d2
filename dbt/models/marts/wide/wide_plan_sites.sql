{{ config(materialized='view') }}

select
    plans.plan_id,
    plans.frontier,
    plans.point,
    plans.is_suggested,
    sites.site_id,
    sites.technology,
    sites.latitude,
    sites.longitude,
    sites.zone,
    placed.units,
    placed.capacity_mw,
    placed.annual_cost_usd,
    sites.mean_capacity_factor,
    sites.depth_m,
    sites.distance_to_shore_km,
    plans.is_simulated
from {{ ref('wide_plans') }} as plans
join {{ ref('frontier_allocations') }} as placed using (frontier, point)
join {{ ref('sites') }} as sites using (site_id)
