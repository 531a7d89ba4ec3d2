{{ config(materialized='view') }}

-- Only the real steps behind each frontier, so that a plan has each time once.
with steps as (
    select frontiers.frontier, frontiers.step_hours, steps.scenario_set, steps.scenario, steps.time,
        steps.scenario_set != frontiers.real_set as is_held_out
    from {{ ref('frontiers') }} as frontiers
    join {{ ref('scenario_steps') }} as steps on steps.scenario_set in (frontiers.real_set, frontiers.holdout_set)
)

select
    plans.plan_id,
    plans.frontier,
    plans.point,
    plans.is_suggested,
    steps.time,
    steps.step_hours,
    steps.is_held_out,
    coalesce(output.output_mw, 0) as output_mw,
    coalesce(dispatch.curtailed_mw, output.link_curtailed_mw) as curtailed_mw,
    dispatch.demand_mw,
    dispatch.charge_mw,
    dispatch.discharge_mw,
    dispatch.stored_mwh,
    dispatch.backup_mw,
    dispatch.bought_mw,
    dispatch.sold_mw,
    dispatch.unserved_mw,
    dispatch.price_usd_per_mwh,
    plans.is_simulated
from {{ ref('wide_plans') }} as plans
join steps using (frontier)
left join {{ ref('frontier_output') }} as output using (frontier, point, scenario_set, scenario)
left join {{ ref('frontier_dispatch') }} as dispatch using (frontier, point, scenario_set, scenario)
