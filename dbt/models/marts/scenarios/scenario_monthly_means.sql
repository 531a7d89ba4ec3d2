with sums as (
    select
        scenario_set,
        scenarios.site_id,
        steps.month,
        count(*)::integer as scenarios,
        sum({{ billionths('scenarios.capacity_factor') }}) as billionths
    from {{ ref('scenarios') }} as scenarios
    join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
    group by all
)

select scenario_set, site_id, month, scenarios, billionths / scenarios / 1e9 as mean_capacity_factor
from sums
order by scenario_set, site_id, month
