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

-- A repeated year moves by whole weeks, so that weekdays stay weekdays: as near to whole years as it can.
moved as (
    select *, hour - to_weeks(round(floor(epoch(hour - first_hour) / 86400 / 365.2425) * 365.2425 / 7)::integer) as near
    from wanted
),

matched as (
    select source, scenario_set, scenario, step_hours, case
        when not repeat_year then hour
        when near < first_hour then near + interval 7 days
        when near > last_hour then near - interval 7 days
        else near
    end as hour
    from moved
)

select source, scenario_set, scenario, {{ exact_sum('power_mw') }} / step_hours as demand_mw
from matched
join {{ ref('int_demand_hours') }} using (source, hour)
group by source, scenario_set, scenario, step_hours
having count(*) = step_hours
