with totals as (
    select
        frontier,
        point,
        scenario_set,
        sum(hours) / 8766 as years,
        {%- for flow in ('demand', 'unserved', 'output', 'curtailed', 'backup', 'bought', 'sold', 'rule_unserved') %}
        sum({{ flow }}_mwh order by year) as {{ flow }}_mwh,
        {%- endfor %}
        {%- for flow in ('peak_unserved', 'rule_peak_unserved', 'peak_bought', 'peak_sold') %}
        max({{ flow }}_mw) as {{ flow }}_mw,
        {%- endfor %}
        sum(hours * cost_usd_per_year order by year) / sum(hours) as cost_usd,
        sum(hours * rule_cost_usd_per_year order by year) / sum(hours) as rule_cost_usd,
        sum(demand_mwh * rule_share_met order by year) as rule_met_mwh,
        if(count(emissions_t) = count(*), sum(emissions_t order by year), null) as emissions_t,
        sum(shortfall_hours) as shortfall_hours,
        -- A few days at the end of a record are no year.
        min(share_met) filter (hours >= 30 * 24) as worst_year_share_met,
        arg_min(year, (share_met, year)) filter (hours >= 30 * 24 and share_met is not null) as worst_year,
        -- One season's costs say little of a year's.
        max(cost_usd_per_year) filter (hours >= 0.9 * 8766) as dearest_year_cost_usd,
        arg_max(year, (cost_usd_per_year, -year)) filter (hours >= 0.9 * 8766) as dearest_year
    from {{ ref('frontier_supply_years') }}
    group by all
),

events as (
    select frontier, point, scenario_set, count(*) as shortfalls, max(hours) as longest_hours
    from {{ ref('frontier_shortfalls') }}
    group by all
),

stores as (
    select frontier, point, scenario_set, max(peak_use) as peak_storage_use
    from {{ ref('frontier_part_use') }}
    semi join {{ ref('frontier_stores') }} using (frontier, part)
    where not is_by_rule
    group by all
),

frontiers as (
    select
        frontier,
        scenario_set as own_set,
        buy_mw,
        sell_mw,
        buy_mw is not null or frontier in (select frontier from {{ ref('frontier_backups') }}) as has_cover
    from {{ source('lake', 'frontiers') }}
),

plans as (
    select
        *,
        nullif(demand_mwh, 0) as some_demand_mwh,
        1 - (unserved_mwh + backup_mwh + bought_mwh) / some_demand_mwh as share_met,
        (demand_mwh - unserved_mwh) / years as served_mwh_per_year
    from totals
    left join events using (frontier, point, scenario_set)
    left join stores using (frontier, point, scenario_set)
    join frontiers using (frontier)
    join (select frontier, point, share_met_target from {{ source('lake', 'solved_points') }}) using (frontier, point)
),

steps as (
    select
        *,
        cost_usd - lag(cost_usd) over rising as extra_usd,
        nullif(greatest(share_met - lag(share_met) over rising, 0), 0) as extra_share
    from plans
    window rising as (partition by frontier, scenario_set order by share_met_target, point)
)

select
    frontier,
    point,
    scenario_set,
    share_met,
    worst_year_share_met,
    worst_year,
    served_mwh_per_year,
    cost_usd / nullif(served_mwh_per_year, 0) as cost_usd_per_mwh_served,
    extra_usd / (100 * extra_share) as last_percent_usd,
    extra_usd / (extra_share * demand_mwh / years) as last_percent_usd_per_mwh,
    curtailed_mwh / nullif(output_mwh, 0) as share_curtailed,
    shortfall_hours / years as shortfall_hours_per_year,
    coalesce(shortfalls, 0) / years as shortfalls_per_year,
    coalesce(longest_hours, 0) as longest_shortfall_hours,
    coalesce(peak_storage_use, 0) as peak_storage_use,
    cost_usd as cost_usd_per_year,
    dearest_year_cost_usd,
    dearest_year,
    backup_mwh / some_demand_mwh as share_from_backup,
    bought_mwh / some_demand_mwh as share_bought,
    unserved_mwh / some_demand_mwh as share_unserved,
    sold_mwh / years as sold_mwh_per_year,
    emissions_t / years as emissions_t_per_year,
    peak_unserved_mw as backup_needed_mw,
    rule_met_mwh / some_demand_mwh as rule_share_met,
    rule_unserved_mwh / some_demand_mwh as rule_share_unserved,
    rule_cost_usd as rule_cost_usd_per_year,
    rule_peak_unserved_mw as rule_backup_needed_mw,
    greatest(peak_bought_mw / (buy_mw + 1e-9), peak_sold_mw / (sell_mw + 1e-9)) as peak_connection_use,
    has_cover and scenario_set = own_set as must_serve_all,
    {{ plan_id() }}
from steps
order by frontier, point, scenario_set
