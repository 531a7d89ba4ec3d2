with fleets as (
    select
        frontier,
        point,
        sum(capacity_mw order by site_id) as capacity_mw,
        if(count(annual_cost_usd) = count(*), sum(annual_cost_usd order by site_id), null) as fleet_cost_usd
    from {{ ref('frontier_allocations') }}
    group by all
)

select
    fleets.*,
    points.storage_mw,
    points.storage_mwh,
    stores.efficiency as storage_efficiency,
    points.storage_mw * stores.annual_cost_usd_per_mw + points.storage_mwh * stores.annual_cost_usd_per_mwh as storage_cost_usd,
    fleet_cost_usd + coalesce(storage_cost_usd, 0) as annual_cost_usd
from fleets
join {{ source('lake', 'solved_points') }} as points using (frontier, point)
left join {{ source('lake', 'solved_stores') }} as stores using (frontier)
order by frontier, point
