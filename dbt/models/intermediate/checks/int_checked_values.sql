{{ config(materialized='view') }}

with stretches as (
    select series_id, {{ stretch() }}, speeds_m_s as readings from {{ ref('stg_wind') }}
    union all
    select series_id, {{ stretch() }}, heights_m from {{ ref('stg_waves') }}
    union all
    select series_id, {{ stretch() }}, speeds_m_s from {{ ref('stg_currents') }}
    union all
    select
        series_id,
        {{ stretch() }},
        list_transform(
            list_zip(global_w_m2, direct_normal_w_m2, direct_w_m2), lambda step: coalesce(step[1], step[2], step[3])
        )
    from {{ source('lake', 'sun') }}
    union all
    select series_id, {{ stretch() }}, capacity_factor from {{ source('lake', 'own_capacity_factors') }}
)

select series_id, {{ each_step_time('readings') }} as time, unnest(readings) as value
from stretches
where series_id in (select series_id from {{ ref('int_checked_series') }})
union all
select {{ record_id('source') }}, time, power_mw from {{ source('lake', 'demand') }}
union all
select {{ record_id('source') }}, time, power_mw from {{ source('lake', 'production') }}
