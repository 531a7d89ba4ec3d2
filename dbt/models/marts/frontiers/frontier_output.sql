with plans as (
    select frontier, point, site_id, tranche, tranches.capacity_mw / costs.capacity_mw as share, costs.capacity_mw as fleet_mw
    from {{ ref('frontier_tranches') }} as tranches
    join {{ ref('frontier_costs') }} as costs using (frontier, point)
),

-- The parts of `scenarios` and `wake_scenarios`. Through a union, DuckDB would unpack the sites that no plan uses too.
used as (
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
)

-- Summed as whole numbers, which add up exactly in any order.
select frontier, point, scenario_set, scenario, sum((share * capacity_factor * 1e15)::bigint) / 1e15 * max(fleet_mw) as output_mw
from used
join plans using (site_id, tranche)
group by all
