with years as (
    select
        output.frontier,
        output.point,
        scenario_set,
        steps.year,
        case when sets.method = 'history' then 24 * dayofyear(make_date(steps.year, 12, 31)) else 8760 end as hours,
        count(*) * any_value(sets.step_hours) as covered_hours,
        {{ exact_sum('output.output_mw') }} / count(*) as mean_mw
    from {{ ref('frontier_output') }} as output
    join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
    join {{ ref('scenario_sets') }} as sets using (scenario_set)
    where sets.keeps_time
    group by all
)

-- Part of a year would stand for the wrong seasons, so it has no energy.
select
    frontier,
    point,
    scenario_set,
    year,
    covered_hours / hours as coverage,
    case when coverage >= 0.9 then mean_mw * hours end as energy_mwh,
    {{ plan_id() }}
from years
order by frontier, point, scenario_set, year
