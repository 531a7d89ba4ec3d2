{{ config(schema='offing_internal') }}

-- Not materialized, so that a study without pooled cells reads its series once and groups nothing.
with output as not materialized (
    select * exclude (speeds_m_s) from {{ ref('int_wind_output') }}
    union all
    select * from {{ ref('int_wave_output') }}
    union all
    select * from {{ ref('int_current_output') }}
    union all
    select site_key, is_pooled, {{ stretch() }}, list_transform(output_pu, lambda gross_pu: efficiency * gross_pu)
    from {{ source('lake', 'solar_output') }}
    join {{ ref('int_power_points') }} using (technology, series_id)
    union all
    select site_key, is_pooled, {{ stretch() }}, capacity_factor
    from {{ source('lake', 'own_capacity_factors') }}
    join {{ ref('int_power_points') }} using (series_id)
),

stretches as not materialized (
    select
        site_key,
        is_pooled,
        {{ stretch() }},
        list_transform(capacity_factors, lambda share: (share * 1e9)::integer) as billionths
    from output
),

-- A cell's points need not have the same times, so they are pooled step by step.
pooled as (
    select site_key, time, round(avg(billionths))::integer as billionths
    from (
        select site_key, {{ each_step_time('billionths') }} as time, unnest(billionths) as billionths
        from stretches
        where is_pooled
    )
    group by site_key, time
)

select * exclude (is_pooled) from stretches where not is_pooled

union all

select site_key, {{ stretch_of_step('time', 'day_offset_s') }}, [billionths]
from pooled, {{ ref('int_days') }}
