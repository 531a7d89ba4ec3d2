with excluded as (
    select
        points.point_key,
        arg_min(
            case
                when distances.outside_km is null then 'place unknown'
                else if(exclusions.keep = 'out', 'inside ', 'outside ') || exclusions.exclusion
            end,
            exclusions.position
        ) as reason
    from {{ ref('int_candidates') }} as points
    join {{ source('lake', 'exclusions') }} as exclusions on coalesce(exclusions.technology = points.technology, true)
    left join {{ source('lake', 'exclusion_distances') }} as distances using (exclusion, series_id)
    where coalesce((distances.outside_km <= exclusions.buffer_km) = (exclusions.keep = 'out'), true)
    group by all
)

select
    point_key,
    case
        when weather_distance_km > study.max_weather_km then 'no weather nearby'
        when limits.is_offshore and depth_m <= 0 and coalesce(limits.min_depth_m, 0) >= 0 then 'on land'
        when not limits.is_offshore and depth_m > 0 and coalesce(limits.max_depth_m, 0) <= 0 then 'at sea'
        when excluded.reason is not null then excluded.reason
        when depth_m < limits.min_depth_m then 'depth below minimum'
        when depth_m > limits.max_depth_m then 'depth above maximum'
        when depth_m is null and (study.has_bathymetry or points.kind = 'own') and (
            coalesce(limits.min_depth_m, limits.max_depth_m) is not null
            or (points.kind != 'own' and study.has_coastline and costs.annual_cost_usd is null)
        ) then 'depth unknown'
        when distance_to_shore_km < limits.min_distance_to_shore_km then 'distance to shore below minimum'
        when distance_to_shore_km > limits.max_distance_to_shore_km then 'distance to shore above maximum'
        when distance_to_shore_km is null
            and coalesce(limits.min_distance_to_shore_km, limits.max_distance_to_shore_km) is not null
            then 'distance to shore unknown'
        when limits.farm_mw is not null and cables.cable is null then 'no cable reaches the shore'
    end as place_reason
from {{ ref('int_candidates') }} as points
left join {{ ref('int_technologies') }} as limits using (technology_key)
left join {{ ref('int_point_costs') }} as costs using (point_key)
left join {{ ref('int_cable_choices') }} as cables using (point_key)
left join excluded using (point_key)
cross join {{ source('lake', 'study') }} as study
