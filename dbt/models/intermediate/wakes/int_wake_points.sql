-- A lone unit's output at each point with wakes, and the bins in which its wakes are looked up.
with points as (
    select site_key, is_pooled, series_id, technology
    from {{ ref('int_power_points') }}
    where site_key in (select site_key from {{ ref('int_tranches') }} where tranche > 0)
),

own as not materialized (
    select * from {{ source('lake', 'own_capacity_factors') }} join points using (series_id)
),

peaks as (
    select technology, max(list_max(capacity_factor)) as peak from own group by all
),

binned as (
    -- There is a bin for every 0.05 m/s up to 30.
    select
        site_key,
        is_pooled,
        {{ stretch() }},
        capacity_factors,
        list_transform(speeds_m_s, lambda speed_m_s: least(greatest({{ speed_bin('speed_m_s') }}, 0) // 5, 600)) as bins
    from {{ ref('int_wind_output') }}
    where site_key in (select site_key from points)

    union all

    -- Your own series have no wind speed. Their output, in per cent of the technology's highest, stands in for it.
    select
        site_key,
        is_pooled,
        {{ stretch() }},
        capacity_factor,
        list_transform(capacity_factor, lambda share: coalesce(round(100 * greatest(share, 0) / nullif(peak, 0)), 0)::integer)
    from own
    join peaks using (technology)
)

select
    site_key,
    is_pooled,
    {{ stretch() }},
    list_transform(capacity_factors, lambda share: (share * 1e9)::integer) as free_billionths,
    bins
from binned
