with best as (
    {{ supply_years(ref('frontier_dispatch')) }}
),

-- The rule has no rows of its own where it is the best dispatch.
by_rule as (
    {{ supply_years(ref('frontier_rule_dispatch')) }}
    union all
    from best anti join {{ ref('frontier_rule_dispatch') }} using (frontier, point)
),

plans as (
    select frontier, point, fleet_cost_usd + storage_cost_usd + backup_cost_usd as fixed_usd
    from {{ ref('frontier_costs') }}
)

select
    frontier,
    point,
    scenario_set,
    year,
    best.hours,
    best.demand_mwh,
    best.unserved_mwh,
    best.output_mwh,
    best.curtailed_mwh,
    1 - (best.unserved_mwh + best.backup_mwh + best.bought_mwh) / nullif(best.demand_mwh, 0) as share_met,
    best.shortfall_hours,
    best.peak_storage_mw,
    best.peak_stored_mwh,
    best.backup_mwh,
    best.bought_mwh,
    best.sold_mwh,
    best.peak_unserved_mw,
    best.peak_bought_mw,
    best.peak_sold_mw,
    best.emissions_t,
    fixed_usd + best.running_cost_usd * 8766 / best.hours as cost_usd_per_year,
    1 - (by_rule.unserved_mwh + by_rule.backup_mwh + by_rule.bought_mwh) / nullif(best.demand_mwh, 0) as rule_share_met,
    by_rule.unserved_mwh as rule_unserved_mwh,
    by_rule.peak_unserved_mw as rule_peak_unserved_mw,
    fixed_usd + by_rule.running_cost_usd * 8766 / best.hours as rule_cost_usd_per_year,
    {{ plan_id() }}
from best
join by_rule using (frontier, point, scenario_set, year)
join plans using (frontier, point)
order by frontier, point, scenario_set, year
