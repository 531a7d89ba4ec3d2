select
    scenario_set,
    scenario,
    time,
    year(time)::integer as year,
    month(time)::integer as month,
    dayofyear(time)::integer as day_of_year
from {{ ref('int_observed_steps') }}
where scenario is not null

union all

select scenario_set, scenario, null as time, year, month, day_of_year
from {{ source('lake', 'generated_steps') }}

order by scenario_set, scenario
