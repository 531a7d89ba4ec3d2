{%- set of_weather = 'technology, technology_key, kind, series_id, above_id, below_id, below_weight, partner_id, level_m' -%}

-- Only what output depends on. A changed cost leaves this table as it was, so no power curve is applied again.
with zones as (
    select site_key, zone, technology, rated_mw, avg(efficiency order by point_key) as efficiency
    from {{ ref('int_points') }}
    where is_of_zone
    group by all
)

select point_key, site_key, is_pooled, {{ of_weather }}, rated_mw, efficiency
from {{ ref('int_points') }}
where not is_of_zone

union all

-- A point of weather may serve several zones, so each use gets a key of its own.
select
    -row_number() over (order by site_key, point_key)::integer,
    site_key,
    count(*) over (partition by site_key) > 1,
    {{ of_weather }},
    zones.rated_mw,
    efficiency
from zones
join {{ ref('int_zone_weather') }} using (zone, technology)
