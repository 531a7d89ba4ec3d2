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

points as not materialized (
    select *, list_transform(capacity_factors, lambda share: (share * 1e9)::integer) as billionths from output
)

-- Each row has its site's id, so that a user's join on it reaches the rows before their lists are unpacked.
select sites.site_id, stretches.*
from ({{ pooled('points', 'site_key', ref('int_days')) }}) as stretches
join {{ ref('int_site_steps') }} as sites using (site_key)
