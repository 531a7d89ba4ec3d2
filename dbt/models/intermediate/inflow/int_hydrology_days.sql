{{ config(materialized='view') }}

-- Each forecast's flow and rain as daily rates. A weekly value holds through its week.
with wanted as (
    select forecast, holdout_start, 'flow' as quantity, flow as source from {{ source('lake', 'forecast_inputs') }}
    union all
    select forecast, holdout_start, 'rain', rain from {{ source('lake', 'forecast_inputs') }}
),

steps as (
    select
        *,
        if(quantity = 'rain', value * 86400 / step_s, value) as rate,
        unnest(range(time::date, time::date + greatest(1, step_s // 86400)::integer, interval 1 day))::date as day
    from wanted
    join {{ source('lake', 'hydrology') }} using (source)
)

select forecast, holdout_start, quantity, station, day, avg(rate order by time) as rate
from steps
group by all
having 2 * sum(step_s) >= 86400
