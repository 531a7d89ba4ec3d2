{{ config(materialized='view') }}

with output as (
    select * from {{ ref('int_wind_output') }}
    union all
    select * from {{ ref('int_wave_output') }}
    union all
    select * from {{ ref('int_current_output') }}
    union all
    select sites.site_key, own.time, own.capacity_factor
    from {{ source('lake', 'own_capacity_factors') }} as own
    join {{ ref('int_sites') }} as sites using (series_id)
)

select site_key, time, {{ billionths('capacity_factor') }} as billionths
from output
