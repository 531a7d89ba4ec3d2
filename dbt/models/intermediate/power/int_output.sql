{{ config(materialized='view') }}

-- Not materialized, so that a study without pooled cells reads its series once and groups nothing.
with output as not materialized (
    select * exclude (speed_bin) from {{ ref('int_wind_output') }}
    union all
    select * from {{ ref('int_wave_output') }}
    union all
    select * from {{ ref('int_current_output') }}
    union all
    select points.site_key, points.is_pooled, solar.time, points.efficiency * solar.output_pu
    from {{ source('lake', 'solar_output') }} as solar
    join {{ ref('int_power_points') }} as points using (technology, series_id)
    union all
    select points.site_key, points.is_pooled, own.time, own.capacity_factor
    from {{ source('lake', 'own_capacity_factors') }} as own
    join {{ ref('int_power_points') }} as points using (series_id)
)

select site_key, time, {{ billionths('capacity_factor') }} as billionths
from output
where not is_pooled

union all

select site_key, time, round(sum({{ billionths('capacity_factor') }}) / count(capacity_factor)) as billionths
from output
where is_pooled
group by site_key, time
