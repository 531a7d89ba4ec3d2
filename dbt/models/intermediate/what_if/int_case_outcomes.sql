-- What each case's plan costs and delivers in each case that has a plan for the same point of the base.
with plans as (
    select points.*, conditions, sense, costs.running_cost_usd
    from {{ ref('int_case_points') }} as points
    join {{ source('lake', 'case_conditions') }} using (case_name, frontier)
    join {{ source('lake', 'case_frontier_costs') }} as costs using (case_name, frontier, point)
    where base_point is not null and conditions is not null
),

pairs as (
    select
        plans.frontier,
        plans.base_point,
        plans.case_name as plan_case,
        plans.point as plan_point,
        truths.case_name as true_case,
        truths.point as true_point,
        truths.sense,
        plans.conditions = truths.conditions as is_alike,
        if(is_alike, true, trials.is_allowed) as is_allowed,
        if(is_alike, false, trials.misses_share) as misses_share,
        {%- for figure in ('mean_mw', 'objective_mw', 'share_met', 'running_cost_usd') %}
        if(is_alike, plans.{{ figure }}, trials.{{ figure }}) as {{ figure }},
        {%- endfor %}
    from plans
    join plans as truths using (frontier, base_point)
    left join {{ source('lake', 'case_trials') }} as trials
        on (trials.frontier, trials.plan_case, trials.point) = (plans.frontier, plans.case_name, plans.point)
        and trials.conditions = truths.conditions
        and trials.share_met_target is not distinct from truths.share_met_target
)

select
    pairs.* exclude (is_alike, running_cost_usd),
    case when is_allowed
        then if(prices.plan_case is null, 0, prices.fixed_cost_usd) + coalesce(running_cost_usd, 0)
    end as annual_cost_usd,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'mean_mw') }} as lcoe_usd_per_mwh
from pairs
left join (select *, point as plan_point from {{ ref('int_case_prices') }}) as prices using (frontier, plan_case, plan_point, true_case)
