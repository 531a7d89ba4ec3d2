-- Each offered plan's size, and two measures of its firm share: its CVaR over the days of history, and its ELCC.
with plans as (
    select expansion, frontier, point, alpha, link_mw, site_id, tranche, capacity_mw
    from {{ source('lake', 'grid_offers') }}
    join {{ ref('int_plan_tranches') }} using (frontier, point)
),

scenarios as (
    select scenario_set, scenario, site_id, 0 as tranche, capacity_factor from {{ ref('int_daily_scenarios') }}
    union all
    select scenario_set, scenario, site_id, tranche, capacity_factor from {{ ref('int_wake_scenarios') }}
),

days as (
    select expansion, frontier, point, alpha, scenario,
        least(sum(capacity_mw * capacity_factor order by site_id, tranche), any_value(link_mw)) as output_mw
    from plans
    join scenarios using (site_id, tranche)
    where scenario_set = 'history'
    group by all
),

ranked as (
    select *, {{ tail_weight('row_number() over (plan order by output_mw)', 'count(*) over plan', 'alpha') }} as in_tail
    from days
    window plan as (partition by expansion, frontier, point)
)

select
    expansion,
    frontier,
    point,
    capacity_mw,
    round(sum(in_tail * output_mw) / sum(in_tail) / capacity_mw, 9) as firm_pu,
    round(elcc_mw / capacity_mw, 9) as elcc_pu,
    hours,
    weather_hours,
    step_s
from ranked
join (select expansion, frontier, point, sum(capacity_mw order by site_id, tranche) as capacity_mw from plans group by all)
    using (expansion, frontier, point)
left join {{ ref('int_grid_credits') }} using (expansion, frontier, point)
group by expansion, frontier, point, capacity_mw, elcc_mw, hours, weather_hours, step_s
