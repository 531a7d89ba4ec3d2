-- The fixed cost a year of each case's plans at each case's prices. It means nothing where a plan is not allowed.
with units as (
    select case_name as plan_case, frontier, point, site_id, coalesce(units, capacity_mw / rated_mw) as units
    from {{ source('lake', 'case_frontier_allocations') }}
    join {{ source('lake', 'case_sites') }} using (case_name, site_id)
    semi join (from {{ source('lake', 'case_conditions') }} where conditions is not null) using (case_name, frontier)
),

site_prices as (
    select
        case_name as true_case,
        frontier,
        site_id,
        one_hub,
        sites.annual_cost_usd - coalesce(links.replaced_cost_usd, 0) as cost_usd,
        links.link_cost_usd
    from {{ source('lake', 'case_frontiers') }}
    join {{ source('lake', 'case_sites') }} as sites using (case_name)
    left join {{ source('lake', 'case_link_sites') }} as links using (case_name, frontier, site_id)
    where sites.is_feasible
),

fleets as (
    select
        frontier,
        point,
        plan_case,
        true_case,
        if(count(cost_usd) = count(*), {{ exact_sum('units * cost_usd', 28) }}, null) as cost_usd,
        max(link_cost_usd) as link_cost_usd
    from units
    join site_prices using (frontier, site_id)
    group by all
),

-- A link is priced from the plan's own hub, if it has one.
hubs as (
    select frontier, point, case_name as plan_case, true_case, max(link_cost_usd) as link_cost_usd
    from {{ source('lake', 'case_frontier_centres') }}
    join site_prices using (frontier, site_id)
    where one_hub
    group by all
),

parts as (
    select
        sizes.frontier,
        sizes.point,
        sizes.case_name as plan_case,
        truths.case_name as true_case,
        {{ exact_sum(part_cost_usd('sizes', 'stores', 'backups'), 28) }} as cost_usd
    from {{ source('lake', 'case_frontier_parts') }} as sizes
    join {{ source('lake', 'case_frontiers') }} as truths using (frontier)
    left join {{ source('lake', 'case_frontier_stores') }} as stores
        on (stores.case_name, stores.frontier, stores.part) = (truths.case_name, sizes.frontier, sizes.part)
    left join {{ source('lake', 'case_frontier_backups') }} as backups
        on (backups.case_name, backups.frontier, backups.part) = (truths.case_name, sizes.frontier, sizes.part)
    group by all
)

select
    frontier,
    point,
    plan_case,
    true_case,
    if(fleets.plan_case is null, 0, fleets.cost_usd)
        + coalesce(parts.cost_usd, 0)
        + coalesce(hubs.link_cost_usd, fleets.link_cost_usd, 0) as fixed_cost_usd
from fleets
left join hubs using (frontier, point, plan_case, true_case)
full join parts using (frontier, point, plan_case, true_case)
