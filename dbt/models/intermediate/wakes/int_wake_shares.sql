{{ config(materialized='view') }}

-- Wakes are worked out at the source's own step, and averaged afterwards. A longer step holds through shorter ones.
with spans as (
    select
        site_key,
        step_hours,
        if(step_hours = 24, 1, greatest(1, step_s // (step_hours * 3600))) * step_hours * 3600 as bucket_s,
        {{ step_shifts('step_s', 'step_hours * 3600') }}
    from {{ ref('int_feasible_sites') }}, {{ ref('int_days') }}, (select distinct step_hours from {{ ref('int_observed_steps') }})
),

buckets as (
    select
        site_key,
        tranche,
        step_hours,
        bucket_s,
        {{ step_start('time', 'bucket_s') }} as start,
        coalesce(sum(billionths) / nullif(sum(free_billionths), 0), 1) as share
    from {{ ref('int_wake_output') }}
    join spans using (site_key)
    group by all
)

select site_key, tranche, step_hours, unnest(range(start, start + to_seconds(bucket_s), to_hours(step_hours))) as time, share
from buckets
