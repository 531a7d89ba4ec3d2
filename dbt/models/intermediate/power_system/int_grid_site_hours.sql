{{ config(materialized='view') }}

-- A coarse source holds its value through its step, as in a scenario set.
with stretches as (
    select site_key, 0 as tranche, {{ stretch() }}, billionths from {{ ref('int_output') }}
    union all
    select site_key, tranche, {{ stretch() }}, billionths from {{ ref('int_wake_output') }}
),

offered as (
    select site_id from {{ source('lake', 'grid_offers') }} join {{ ref('int_plan_tranches') }} using (frontier, point)
),

sites as (
    select
        site_key,
        site_id,
        step_s,
        hour_offset_s,
        greatest(1, step_s // 3600) * 3600 as bucket_s,
        {{ step_shifts('step_s', 3600) }}
    from {{ ref('int_sites') }}, {{ ref('int_days') }}
    where site_id in (from offered)
),

output as (
    select sites.*, tranche, {{ each_step_time('billionths') }} as time, unnest(billionths)::double as billionths
    from stretches
    join sites using (site_key)
),

steps as (
    select
        site_id,
        tranche,
        step_s,
        bucket_s,
        billionths,
        {{ step_start('time', 'bucket_s') }} as start,
        coalesce(start + to_seconds(hour_offset_s) >= holdout_start, false) as is_held_out
    from output
    cross join {{ source('lake', 'study') }}
    where billionths is not null
)

select
    site_id,
    tranche,
    step_s,
    billionths,
    is_held_out,
    unnest(range(start, start + to_seconds(bucket_s), interval 1 hour)) as hour
from steps
