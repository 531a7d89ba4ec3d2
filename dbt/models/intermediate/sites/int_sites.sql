-- Under a device's own cap by area, a site holds at least one unit, and one of unknown area stands for 100 km2.
select
    site_key,
    points.site_id,
    points.technology,
    technology_key,
    points.source,
    points.kind,
    points.site_latitude as latitude,
    points.site_longitude as longitude,
    points.rated_mw,
    min(points.level_m) as level_m,
    avg(points.depth_m order by point_key) as depth_m,
    avg(points.distance_to_shore_km order by point_key) as distance_to_shore_km,
    avg(points.annual_cost_usd order by point_key) as annual_cost_usd,
    avg(points.export_cost_usd order by point_key) as export_cost_usd,
    round(sum(points.area_km2), 6) as area_km2,
    if(
        min(technologies.mw_per_km2) is null,
        least(min(points.max_units), floor(min(technologies.units_per_km2) * sum(points.area_km2) + 1e-6)),
        greatest(1, floor(min(technologies.mw_per_km2 / points.rated_mw) * coalesce(sum(points.area_km2), 100) + 1e-6))
    ) as max_units,
    min(coalesce(technologies.mw_per_km2 / points.rated_mw, technologies.units_per_km2))
        * coalesce(sum(points.area_km2 order by point_key), 100) as units_by_area,
    max(points.weather_distance_km) as weather_distance_km,
    min(technologies.variable_usd_per_mwh) as variable_usd_per_mwh,
    max(points.step_s) as step_s,
    if(bool_or(points.is_pooled), 0, min(points.min_step_s)) as min_step_s,
    max(points.source_span_s) as source_span_s,
    bool_or(points.is_simulated) as is_simulated,
    mode(points.place_reason order by points.place_reason) as place_reason
from {{ ref('int_points') }} as points
left join {{ ref('int_technologies') }} as technologies using (technology_key)
group by all
