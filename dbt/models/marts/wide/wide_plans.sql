with recursive plans as (
    select
        points.*,
        frontiers.risk,
        frontiers.scenario_set,
        frontiers.holdout_set,
        frontiers.link_mw,
        -- Where the size is open too, a larger fleet always gives more, so a plan is judged by what a dollar buys.
        if(frontiers.max_total_mw is null, 1, coalesce(nullif(points.annual_cost_usd, 0), 1)) as size_usd,
        objectives.sense,
        objectives.is_firm_output and frontiers.mean_weight < 1 as is_for_firmness,
        row_number() over (partition by frontier order by lcoe_limit_usd_per_mwh nulls last, point) as position
    from {{ ref('frontier_points') }} as points
    join {{ ref('frontiers') }} as frontiers using (frontier)
    left join {{ objectives(ref('frontier_checks'), ref('frontiers')) }} as objectives using (frontier, point)
    where points.capacity_mw is not null
),

-- Frontiers that trade cost for firm output, and have been tried on weather that they did not see.
tested as (
    select distinct frontier
    from {{ ref('frontier_comparisons') }}
    join plans using (frontier, point)
    where is_for_firmness and extra_lcoe_usd_per_mwh is not null and coalesce(expected_gain_mw, holdout_gain_mw) is not null
),

-- From each plan, the next dearer one whose gain is real. A gain under 0.5% is not worth a choice, however sure it is.
steps_up as (
    select comparisons.frontier, cheaper.position, min(dearer.position) as next_position
    from {{ ref('frontier_comparisons') }} as comparisons
    join plans as dearer on (dearer.frontier, dearer.point) = (comparisons.frontier, comparisons.point)
    join plans as cheaper on (cheaper.frontier, cheaper.point) = (comparisons.frontier, comparisons.compared_with_point)
    where comparisons.verdict = 'real' and dearer.cvar_mw / dearer.size_usd > 1.005 * cheaper.cvar_mw / cheaper.size_usd
    group by all
),

reached as (
    select frontier, 1::bigint as position from tested
    union all
    select frontier, next_position from reached join steps_up using (frontier, position)
),

-- Other frontiers suggest their best plan; or, for a demand, the cheapest.
suggested as (
    select frontier, max(position) as position from reached group by all
    union all
    select frontier, arg_min(position, (coalesce(-sense * objective_mw / size_usd, annual_cost_usd), position))
    from plans anti join tested using (frontier)
    group by all
),

fleets as (
    select frontier, point, count(*)::integer as sites from {{ ref('frontier_allocations') }} group by all
)

select
    plans.plan_id,
    plans.frontier,
    plans.point,
    plans.risk,
    plans.label,
    plans.position = suggested.position as is_suggested,
    mixes.mix,
    plans.capacity_mw,
    coalesce(fleets.sites, 0) as sites,
    plans.storage_mw,
    plans.storage_mwh,
    plans.backup_mw,
    plans.link_mw,
    plans.annual_cost_usd,
    if(plans.share_met_target is null, plans.lcoe_usd_per_mwh, supply.cost_usd_per_mwh_served) as cost_usd_per_mwh,
    plans.mean_mw,
    plans.std_mw,
    plans.tail,
    plans.cvar_mw,
    plans.expected_cvar_mw,
    plans.expected_cvar_mw_p05,
    plans.expected_cvar_mw_p95,
    held_out.cvar_mw as holdout_cvar_mw,
    steps.verdict,
    plans.share_met_target,
    plans.share_met,
    supply.worst_year_share_met,
    unseen.share_met as holdout_share_met,
    plans.status,
    plans.gap,
    plans.is_simulated
from plans
join suggested using (frontier)
left join fleets using (frontier, point)
left join {{ ref('frontier_mixes') }} as mixes using (frontier, point)
left join {{ ref('frontier_supply') }} as supply using (frontier, point, scenario_set)
left join (from {{ ref('frontier_comparisons') }} where is_step) as steps using (frontier, point)
left join (select *, scenario_set as holdout_set from {{ ref('frontier_checks') }}) as held_out using (frontier, point, holdout_set)
left join (select *, scenario_set as holdout_set from {{ ref('frontier_supply') }}) as unseen using (frontier, point, holdout_set)
order by plans.frontier, plans.point
