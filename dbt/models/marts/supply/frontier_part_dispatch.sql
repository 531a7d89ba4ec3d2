-- Of a store, only its levels come from Python. What it draws and delivers follows from them.
with levels as (
    select
        *,
        coalesce(start_mwh, lag(stored_mwh) over run) as before_mwh
    from {{ source('lake', 'part_steps') }}
    where stored_mwh is not null
    window run as (partition by frontier, point, scenario_set, is_by_rule, part_number order by scenario)
),

rises as (
    select *, (stored_mwh - before_mwh * (1 - loss_per_hour) ** step_hours) / step_hours as rise_mw
    from levels
    join {{ ref('frontier_stores') }} using (frontier, part_number)
    join {{ ref('scenario_sets') }} using (scenario_set)
)

select
    frontier,
    point,
    scenario_set,
    is_by_rule,
    part,
    scenario,
    greatest(rise_mw, 0) / efficiency as charge_mw,
    greatest(-rise_mw, 0) * discharge_efficiency as delivered_mw,
    stored_mwh,
    start_mwh,
    {{ plan_id() }}
from rises
union all
select frontier, point, scenario_set, is_by_rule, part, scenario, 0, made_mw, null, null, {{ plan_id() }}
from {{ source('lake', 'part_steps') }}
join {{ ref('frontier_backups') }} using (frontier, part_number)
