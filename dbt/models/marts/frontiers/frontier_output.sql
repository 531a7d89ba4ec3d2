with plans as (
    select
        frontier,
        point,
        link_mw,
        sum(capacity_mw order by site_id) as fleet_mw,
        row_number() over (order by frontier, point)::integer as plan_key
    from {{ ref('frontier_allocations') }}
    left join {{ ref('frontiers') }} using (frontier)
    group by frontier, point, link_mw
),

shares as (
    select plan_key, site_id, tranche, capacity_mw / fleet_mw as share
    from {{ ref('frontier_tranches') }}
    join plans using (frontier, point)
),

-- The parts of `scenarios` and `wake_scenarios`. Each is filtered by itself and materialized, or DuckDB would also
-- unpack the sites that no plan uses.
used as materialized (
    {% for part, tranche in [
        (ref('int_daily_scenarios'), 0),
        (ref('int_stepped_scenarios'), 0),
        (ref('int_generated_scenarios'), 0),
        (ref('int_wake_scenarios'), 'tranche'),
        (ref('int_generated_wake_scenarios'), 'tranche'),
    ] -%}
    select scenario_set, scenario, site_id, {{ tranche }} as tranche, capacity_factor
    from {{ part }}
    where site_id in (select site_id from {{ ref('frontier_tranches') }})
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- Summed as whole numbers, which add up exactly in any order.
sums as (
    select plan_key, scenario_set, scenario, sum((share * capacity_factor * 1e15)::bigint) / 1e15 as output_pu
    from used
    join shares using (site_id, tranche)
    group by all
)

-- Without a link, `least` skips its NULL.
select
    frontier,
    point,
    scenario_set,
    scenario,
    least(output_pu * fleet_mw, link_mw) as output_mw,
    if(link_mw is null, null, output_pu * fleet_mw - output_mw) as link_curtailed_mw,
    {{ plan_id() }}
from sums
join plans using (plan_key)
