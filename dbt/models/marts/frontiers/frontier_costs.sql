with fleets as (
    select
        frontier,
        point,
        sum(capacity_mw order by site_id) as capacity_mw,
        if(count(annual_cost_usd) = count(*), sum(annual_cost_usd order by site_id), null) as cost_usd
    from {{ ref('frontier_allocations') }}
    group by all
),

parts as (
    select
        frontier,
        point,
        sum(mw order by part_number) filter (kind = 'store') as storage_mw,
        sum(mwh order by part_number) as storage_mwh,
        sum(annual_cost_usd order by part_number) filter (kind = 'store') as storage_usd,
        sum(mw order by part_number) filter (kind = 'backup') as backup_mw,
        sum(annual_cost_usd order by part_number) filter (kind = 'backup') as backup_usd
    from {{ ref('frontier_parts') }}
    group by all
),

stores as (
    select frontier, count(*) as stores, any_value(efficiency * discharge_efficiency) as round_trip
    from {{ ref('frontier_stores') }}
    group by all
),

running as (
    select frontier, point, 8766 * {{ exact_sum('running_cost_usd', 28) }} / (count(*) * step_hours) as cost_usd
    from {{ ref('frontier_dispatch') }}
    join {{ ref('frontiers') }} using (frontier, scenario_set)
    group by frontier, point, step_hours
),

-- With one hub, all of a plan's centres are that hub. Without, the link costs the same from every site.
links as (
    select frontier, point, max(link_cost_usd) as cost_usd
    from (
        select frontier, point, site_id from {{ source('lake', 'solved_centres') }}
        union all
        select frontier, point, site_id from {{ ref('frontier_allocations') }}
        semi join (from {{ ref('frontiers') }} where not one_hub) using (frontier)
    )
    join {{ ref('link_sites') }} using (frontier, site_id)
    group by all
),

-- A part that a supply lacks is 0. Other questions have no parts, and get NULL.
plans as (
    select frontier, point, if(share_met_target is null, null, 0) as no_part
    from {{ source('lake', 'solved_points') }}
    where has_plan
)

select
    frontier,
    point,
    coalesce(fleets.capacity_mw, 0) as capacity_mw,
    if(fleets.capacity_mw is null, 0, fleets.cost_usd) as fleet_cost_usd,
    coalesce(parts.storage_mw, no_part) as storage_mw,
    coalesce(parts.storage_mwh, no_part) as storage_mwh,
    if(stores.stores > 1, null, coalesce(stores.round_trip, no_part + 1)) as storage_efficiency,
    coalesce(parts.storage_usd, no_part) as storage_cost_usd,
    fleet_cost_usd + coalesce(parts.storage_usd, 0) + coalesce(parts.backup_usd, 0) + coalesce(running.cost_usd, 0)
        + coalesce(links.cost_usd, 0) as annual_cost_usd,
    coalesce(parts.backup_mw, no_part) as backup_mw,
    coalesce(parts.backup_usd, no_part) as backup_cost_usd,
    running.cost_usd as running_cost_usd,
    links.cost_usd as link_cost_usd,
    {{ plan_id() }}
from plans
left join fleets using (frontier, point)
left join parts using (frontier, point)
left join stores using (frontier)
left join running using (frontier, point)
left join links using (frontier, point)
order by frontier, point
