select
    series.* replace (coalesce(series.zone, polygons.zone) as zone),
    locations.depth_m,
    locations.distance_to_shore_km,
    sources.is_simulated,
    epoch(max(last_time) over whole) - epoch(min(first_time) over whole) + step_s as source_span_s
from {{ source('lake', 'series') }} as series
left join {{ source('lake', 'locations') }} as locations using (series_id)
left join {{ source('lake', 'series_zones') }} as polygons using (series_id)
join {{ source('lake', 'sources') }} as sources using (source)
window whole as (partition by source, kind)
