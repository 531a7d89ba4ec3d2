{{ config(schema='offing_internal') }}

-- A set keeps the steps that all feasible sites have. The others have no scenario number.
with days as (
    select day, count(*) as sites
    from {{ ref('int_daily_output') }}
    join {{ ref('int_feasible_sites') }} using (site_key)
    where is_covered
    group by day
),

counts as (
    select 24 as step_hours, day - to_seconds(day_offset_s) as time, sites from days, {{ ref('int_days') }}
    union all
    select step_hours, time, count(*)
    from {{ ref('int_stepped_output') }}
    where capacity_factor is not null
    group by step_hours, time
),

steps as (
    select step_hours, time, sites = (select count(*) from {{ ref('int_feasible_sites') }}) as is_shared
    from counts
),

sets as (
    select 'history' as scenario_set, 24 as step_hours, false as is_held_out
    union all
    select 'holdout', 24, true
    union all
    select scenario_set, step_hours, is_held_out from {{ source('lake', 'stepped_sets') }}
)

select
    sets.scenario_set,
    step_hours,
    sets.is_held_out,
    steps.time,
    steps.time + to_seconds({{ step_offset_s('step_hours * 3600') }}) as local_time,
    case
        when steps.is_shared then row_number() over (partition by sets.scenario_set, steps.is_shared order by steps.time) - 1
    end::integer as scenario
from steps
join sets using (step_hours)
cross join {{ source('lake', 'study') }} as study
cross join {{ ref('int_days') }}
where coalesce(local_time >= study.holdout_start, false) = sets.is_held_out
