with spans as (
    select source, settings.repeat_year, min(hour) as first_hour, max(hour) as last_hour
    from {{ ref('int_demand_hours') }}
    join {{ source('lake', 'demand_settings') }} as settings using (source)
    group by all
),

wanted as (
    select spans.*, scenario_set, scenario, step_hours, unnest(range(time, time + to_hours(step_hours), interval 1 hour)) as hour
    from {{ ref('int_observed_steps') }}, spans
    where scenario is not null
),

matched as (
    select * replace (if(repeat_year, {{ repeated_hour('hour', 'first_hour', 'last_hour') }}, hour) as hour) from wanted
)

select source, scenario_set, scenario, {{ exact_sum('power_mw') }} / step_hours as demand_mw
from matched
join {{ ref('int_demand_hours') }} using (source, hour)
group by source, scenario_set, scenario, step_hours
having count(*) = step_hours
