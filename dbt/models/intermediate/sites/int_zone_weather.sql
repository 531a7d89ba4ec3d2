-- The points from which a zone that is a site takes a technology's weather: those inside it, or else the nearest.
with zones as (
    from {{ source('lake', 'zones') }} where latitude is not null
),

-- A point with many gaps, or on the wrong side of the shore, serves only if there is no other. Your own series are
-- sites with caps of their own already, and stand for weather only if their technology has a cap by area.
points as (
    select
        points.* replace (technologies.max_units_per_site as max_units),
        source_coverage >= coalesce(technologies.min_coverage, 0.9)
            and coalesce(technologies.is_offshore = (depth_m > 0), true) as is_fit
    from {{ ref('int_source_points') }} as points
    left join {{ ref('int_technologies') }} as technologies using (technology_key)
    where latitude is not null and exists (from zones) and (points.kind != 'own' or technologies.units_per_km2 is not null)
    qualify is_fit or not bool_or(is_fit) over (partition by points.technology)
),

inside as (
    select polygons.zone, technology, point_key, 0.0 as weather_distance_km
    from points
    join {{ source('lake', 'series_zones') }} as polygons using (series_id)
    where polygons.zone is not null
),

distances as (
    select lacking.zone, technology, point_key, {{ great_circle_km('lacking', 'points') }} as km
    from (
        from zones cross join (select distinct technology from points) anti join inside using (zone, technology)
    ) as lacking
    join points using (technology)
),

chosen as (
    from inside
    union all
    select zone, technology, arg_min(point_key, (km, point_key)), min(km) from distances group by all
)

select chosen.zone, weather_distance_km, points.* exclude (zone, is_fit)
from chosen
join points using (technology, point_key)
