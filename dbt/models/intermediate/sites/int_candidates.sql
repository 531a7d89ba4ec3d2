-- A zone that is a site has places of its own, spread over its polygons. Each is judged and costed as a point is.
with weather as (
    select
        zone,
        technology,
        any_value(technology_key) as technology_key,
        min(source) as source,
        any_value(kind) as kind,
        min(level_m) as level_m,
        max(step_s) as step_s,
        if(count(*) > 1, 0, min(min_step_s)) as min_step_s,
        max(source_span_s) as source_span_s,
        1.0 as source_coverage,
        bool_or(is_simulated) as is_simulated,
        median(rated_mw) as rated_mw,
        min(max_units) as max_units,
        avg(stated_cost_usd order by point_key) as stated_cost_usd,
        max(weather_distance_km) as weather_distance_km
    from {{ ref('int_zone_weather') }}
    group by all
),

places as (
    select
        (select max(point_key) from {{ ref('int_source_points') }})
            + row_number() over (order by technology, places.series_id)::integer as point_key,
        technology || '_' || zone as site_id,
        weather.*,
        places.* exclude (zone),
        locations.depth_m,
        locations.distance_to_shore_km,
        zones.latitude as zone_latitude,
        zones.longitude as zone_longitude
    from weather
    join {{ source('lake', 'zone_places') }} as places using (zone)
    join {{ source('lake', 'zones') }} as zones using (zone)
    left join {{ source('lake', 'locations') }} as locations using (series_id)
)

from {{ ref('int_source_points') }}
where latitude is null or technology not in (select technology from weather)
union all by name
from places
