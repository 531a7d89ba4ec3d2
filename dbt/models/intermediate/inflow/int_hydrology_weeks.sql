{{ config(materialized='view') }}

-- Weeks are counted from the holdout's first day, so that none lies on both sides of it.
-- One stands if it has four days, and has ended by its source's last day.
with days as (
    select
        *,
        holdout_start + 7 * floor((day - holdout_start) / 7)::integer as week,
        max(day) over (partition by forecast, quantity) as last_day
    from {{ ref('int_hydrology_days') }}
)

select
    forecast,
    quantity,
    station,
    week,
    week >= holdout_start as is_held_out,
    avg(rate order by day) as rate
from days
where week + 6 <= last_day
group by forecast, quantity, station, week, holdout_start
having count(*) >= 4
