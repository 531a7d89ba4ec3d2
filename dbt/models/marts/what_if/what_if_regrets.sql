{{ config(alias='regrets') }}

-- Each case's own frontier as straight lines between its plans. It is level beyond both ends.
with corners as (
    select case_name as true_case, frontier, lcoe_usd_per_mwh, sense * max(sense * objective_mw) as objective_mw
    from {{ ref('int_case_points') }}
    join {{ source('lake', 'case_conditions') }} using (case_name, frontier)
    where objective_mw is not null and lcoe_usd_per_mwh is not null
    group by case_name, frontier, lcoe_usd_per_mwh, sense
),

lines as (
    select
        true_case,
        frontier,
        if(row_number() over rising = 1, '-infinity'::double, lcoe_usd_per_mwh) as from_usd_per_mwh,
        lcoe_usd_per_mwh as corner_usd_per_mwh,
        objective_mw as corner_mw,
        (lead(objective_mw) over rising - objective_mw) / (lead(lcoe_usd_per_mwh) over rising - lcoe_usd_per_mwh) as slope
    from corners
    window rising as (partition by true_case, frontier order by lcoe_usd_per_mwh)
),

reached as (
    select
        outcomes.*,
        corner_mw + coalesce(slope, 0) * greatest(outcomes.lcoe_usd_per_mwh - corner_usd_per_mwh, 0) as on_line_mw
    from {{ ref('int_case_outcomes') }} as outcomes
    asof left join lines
        on lines.true_case = outcomes.true_case
        and lines.frontier = outcomes.frontier
        and lines.from_usd_per_mwh <= outcomes.lcoe_usd_per_mwh
),

-- With a stated target, a plan is held against the true case's own for that. Without, against its frontier.
judged as (
    select
        reached.*,
        own.gap,
        case
            when is_allowed is null then 'not_tried'
            when not is_allowed then 'not_allowed'
            when misses_share or reached.lcoe_usd_per_mwh > own.stated_limit_usd_per_mwh * (1 + 1e-6) then 'misses_target'
            else 'meets_target'
        end as outcome,
        own.annual_cost_usd as own_cost_usd,
        if(own.stated_limit_usd_per_mwh is null, coalesce(on_line_mw, own.objective_mw), own.objective_mw) as best_mw,
        own.objective_mw is null as is_by_cost
    from reached
    join {{ ref('int_case_points') }} as own
        on (own.case_name, own.frontier, own.point) = (reached.true_case, reached.frontier, reached.true_point)
),

-- `abs` keeps out minus zero.
regrets as (
    select
        *,
        {{ beyond_gap('annual_cost_usd', 'own_cost_usd', 'gap') }} as extra_cost_usd,
        sense * {{ beyond_gap('best_mw', 'objective_mw', 'gap') }} as lost_mw,
        case when outcome = 'meets_target' and is_by_cost then abs(greatest(extra_cost_usd, 0)) end as regret_usd,
        case when outcome = 'meets_target' and not is_by_cost then abs(greatest(lost_mw, 0)) end as regret_mw
    from judged
)

select
    frontier,
    base_point as point,
    plan_case,
    true_case,
    outcome,
    regret_usd,
    regret_mw,
    coalesce(regret_usd / nullif(abs(own_cost_usd), 0), regret_mw / nullif(best_mw, 0)) as regret_share,
    annual_cost_usd,
    extra_cost_usd,
    if(is_by_cost, null, lcoe_usd_per_mwh) as lcoe_usd_per_mwh,
    mean_mw,
    objective_mw,
    share_met,
    {{ plan_id() }}
from regrets
order by frontier, point, plan_case, true_case
