{{ config(materialized='view') }}

with tranches as (
    select site_key, technology, tranche from {{ ref('int_tranches') }} where tranche > 0
),

wind as (
    select
        site_key,
        {{ each_step_time('capacity_factors') }} as time,
        unnest(capacity_factors) as capacity_factor,
        unnest(speeds_m_s) as speed_m_s
    from {{ ref('int_wind_output') }}
    where site_key in (select site_key from tranches)
),

-- The table has a row for every 0.05 m/s up to 30.
by_speed as (
    select wind.site_key, tranches.tranche, wind.time, wind.capacity_factor, shares.share
    from wind
    join tranches using (site_key)
    join {{ source('lake', 'wakes_by_speed') }} as shares
        on shares.technology = tranches.technology
        and shares.tranche = tranches.tranche
        and shares.speed_bin = least(greatest({{ speed_bin('wind.speed_m_s') }}, 0) // 5, 600)
),

own as (
    select points.site_key, {{ each_step_time('own.capacity_factor') }} as time, unnest(own.capacity_factor) as capacity_factor
    from {{ source('lake', 'own_capacity_factors') }} as own
    join {{ ref('int_power_points') }} as points using (series_id)
    where points.site_key in (select site_key from tranches)
),

-- Your own series have no wind speed. Their output, in per cent of the technology's highest, stands in for it.
peaks as (
    select technology, max(capacity_factor) as peak from own join tranches using (site_key) group by all
),

by_output as (
    select own.site_key, tranches.tranche, own.time, own.capacity_factor, shares.share
    from own
    join tranches using (site_key)
    join peaks using (technology)
    join {{ source('lake', 'wakes_by_output') }} as shares
        on shares.technology = tranches.technology
        and shares.tranche = tranches.tranche
        and shares.output_bin = coalesce(round(100 * greatest(own.capacity_factor, 0) / nullif(peaks.peak, 0)), 0)
)

-- A row for each point: a site of `grid_deg` has several.
select
    site_key,
    tranche,
    time,
    {{ billionths('capacity_factor') }} as free_billionths,
    {{ billionths('capacity_factor * share') }} as billionths
from (select * from by_speed union all select * from by_output)
where capacity_factor is not null
