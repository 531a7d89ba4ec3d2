-- A lull is a run of days on which a plan gives less than half of its mean on history.
with low_days as (
    select
        output.*,
        steps.local_time::date as day,
        history.mean_mw / 2 as threshold_mw,
        -- Days that follow each other get the same number. A gap in the record ends a lull.
        coalesce(steps.local_time::date - date '1970-01-01', scenario)
            - row_number() over (partition by frontier, point, output.scenario_set order by scenario) as lull
    from {{ ref('frontier_output') }} as output
    join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
    join {{ ref('scenario_sets') }} as sets using (scenario_set)
    join (select frontier, point, mean_mw from {{ ref('frontier_checks') }} where scenario_set = 'history') as history
        using (frontier, point)
    where sets.step_hours = 24 and sets.keeps_time and output.output_mw < history.mean_mw / 2
),

lulls as (
    select
        frontier,
        point,
        scenario_set,
        min(scenario) as first_scenario,
        min(day) as first_day,
        max(day) as last_day,
        count(*)::integer as days,
        threshold_mw,
        {{ exact_sum('output_mw') }} / count(*) as mean_mw,
        min(output_mw) as lowest_mw
    from low_days
    group by frontier, point, scenario_set, threshold_mw, lull
)

select
    *,
    (threshold_mw - mean_mw) * 24 * days as deficit_mwh,
    row_number() over (plan order by days desc, mean_mw, first_scenario)::integer as length_rank,
    row_number() over (plan order by lowest_mw, days desc, first_scenario)::integer as depth_rank,
    {{ plan_id() }}
from lulls
window plan as (partition by frontier, point, scenario_set)
qualify least(length_rank, depth_rank) <= 5
order by frontier, point, scenario_set, first_scenario
