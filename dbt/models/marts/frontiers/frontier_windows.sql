with steps as (
    select
        output.*,
        frontiers.window_days * 24 as window_hours,
        sets.step_hours,
        coalesce(epoch(steps.time)::bigint // 3600, output.scenario * 24) as hour
    from {{ ref('frontier_output') }} as output
    join {{ ref('frontiers') }} as frontiers using (frontier)
    join {{ ref('scenario_sets') }} as sets on sets.scenario_set = output.scenario_set
    join {{ ref('scenario_steps') }} as steps on steps.scenario_set = output.scenario_set and steps.scenario = output.scenario
    where frontiers.window_days is not null
)

-- Summed as decimals, which add up exactly in any order. A window that spans a gap is short of steps.
select frontier, point, scenario_set, scenario, (sum(output_mw::decimal(30, 12)) over behind)::double / count(*) over behind as output_mw, {{ plan_id() }}
from steps
window behind as (
    partition by frontier, point, scenario_set order by hour range between window_hours - step_hours preceding and current row
)
qualify count(*) over behind * step_hours = window_hours
