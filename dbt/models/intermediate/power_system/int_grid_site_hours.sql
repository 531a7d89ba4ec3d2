{{ config(materialized='view') }}

-- A coarse source holds its value through its step, as in a scenario set.
with output as (
    select site_key, 0 as tranche, time, billionths from {{ ref('int_output') }}
    union all
    select site_key, tranche, time, billionths from {{ ref('int_wake_output') }}
),

offered as (
    select site_id from {{ source('lake', 'grid_offers') }} join {{ ref('int_plan_tranches') }} using (frontier, point)
),

steps as (
    select
        site_id,
        tranche,
        step_s,
        billionths,
        coalesce(time >= holdout_start, false) as is_held_out,
        to_hours(greatest(1, step_s // 3600)) as span,
        time_bucket(span, time) as start
    from output
    join {{ ref('int_sites') }} using (site_key)
    cross join {{ source('lake', 'study') }}
    where site_id in (from offered) and billionths is not null
)

select site_id, tranche, step_s, billionths, is_held_out, unnest(range(start, start + span, interval 1 hour)) as hour
from steps
