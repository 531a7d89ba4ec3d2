-- What each plan would average if no unit stood in another's wake.
with unwaked as (
    select
        frontier,
        point,
        sum(plans.capacity_mw * means.mean_capacity_factor * means.scenarios order by site_id, month)
            / (sum(means.scenarios) / count(distinct site_id)) as mean_mw
    from {{ ref('frontier_allocations') }} as plans
    join {{ ref('frontiers') }} using (frontier)
    join {{ ref('scenario_monthly_means') }} as means using (scenario_set, site_id)
    where frontier in (select frontier from {{ ref('frontier_tranches') }} where tranche > 0)
    group by all
),

-- Of several sources of prices, that of the frontier's market comes first.
captured as (
    select frontier, point, capture_price_usd_per_mwh
    from {{ ref('frontier_capture_prices') }}
    semi join (from {{ ref('scenario_sets') }} where not is_held_out) using (scenario_set)
    qualify row_number() over (
        partition by frontier, point order by is_of_its_market desc, source, step_hours, scenario_set
    ) = 1
),

figures as (
    select
        points.*,
        plans.capacity_mw,
        plans.annual_cost_usd,
        plans.storage_mw,
        plans.storage_mwh,
        plans.backup_mw,
        abs(plans.annual_cost_usd) + abs(plans.running_cost_usd) as turnover_usd,
        captured.capture_price_usd_per_mwh,
        frontiers.tail,
        checks.lcoe_usd_per_mwh,
        checks.mean_mw,
        checks.std_mw,
        checks.cvar_mw,
        checks.lcoe_usd_per_mwh_p05,
        checks.lcoe_usd_per_mwh_p95,
        expected.cvar_mw as expected_cvar_mw,
        expected.cvar_mw_p05 as expected_cvar_mw_p05,
        expected.cvar_mw_p95 as expected_cvar_mw_p95,
        checks.mean_mw + coalesce(links.curtailed_mwh_per_year, 0) / 8766 as uncurtailed_mw,
        greatest(round(1 - uncurtailed_mw / unwaked.mean_mw, 8), 0 * unwaked.mean_mw) as wake_loss,
        links.share_curtailed as link_curtailment,
        links.link_use,
        supply.share_met,
        objectives.objective_mw,
        objectives.sense
    from {{ source('lake', 'solved_points') }} as points
    join {{ ref('frontiers') }} as frontiers using (frontier)
    left join {{ ref('frontier_costs') }} as plans using (frontier, point)
    left join {{ objectives(ref('frontier_checks'), ref('frontiers')) }} as objectives using (frontier, point)
    left join unwaked using (frontier, point)
    left join captured using (frontier, point)
    left join {{ source('lake', 'expected_cvar') }} as expected using (frontier, point)
    left join {{ ref('frontier_checks') }} as checks using (frontier, point, scenario_set)
    left join {{ ref('frontier_supply') }} as supply using (frontier, point, scenario_set)
    left join {{ ref('frontier_links') }} as links using (frontier, point, scenario_set)
),

-- Only rounding is forgiven: a bound that is really on the wrong side fails this model's test.
settled as (
    select * replace (
        if(abs(bound_mw - objective_mw) < 1e-8 * capacity_mw, objective_mw, bound_mw) as bound_mw,
        if(abs(bound_usd - annual_cost_usd) <= 1e-7 * turnover_usd, annual_cost_usd, bound_usd) as bound_usd
    )
    from figures
)

select
    frontier,
    point,
    status,
    label,
    lcoe_limit_usd_per_mwh,
    lcoe_usd_per_mwh,
    capacity_mw,
    mean_mw,
    std_mw,
    cvar_mw,
    mean_mw / nullif(capacity_mw, 0) as mean_pu,
    std_mw / nullif(capacity_mw, 0) as std_pu,
    cvar_mw / nullif(capacity_mw, 0) as cvar_pu,
    bound_mw,
    case
        when annual_cost_usd = 0 and bound_usd <= 0 and status = 'optimal' then 0
        when bound_usd is not null then (annual_cost_usd - bound_usd) / nullif(abs(annual_cost_usd), 0)
        when bound_mw = objective_mw then 0
        else sense * (bound_mw - objective_mw) / nullif(objective_mw, 0)
    end as gap,
    solve_seconds,
    objective_mw,
    annual_cost_usd,
    (select coalesce(bool_or(is_simulated), false) from {{ ref('sites') }} where is_feasible) as is_simulated,
    expected_cvar_mw,
    expected_cvar_mw_p05,
    expected_cvar_mw_p95,
    lcoe_usd_per_mwh_p05,
    lcoe_usd_per_mwh_p95,
    tail,
    wake_loss,
    share_met_target,
    share_met,
    highest_share_met,
    storage_mw,
    storage_mwh,
    bound_usd,
    backup_mw,
    capture_price_usd_per_mwh,
    link_curtailment,
    link_use,
    {{ plan_id() }}
from settled
order by frontier, point
