-- A technology at each point of its source.
with levels as (
    select
        series.*,
        technologies.technology,
        technologies.rotor_depth_m,
        -- Of the levels at a point, take the nearest to the hub or rotor that is not much emptier than the rest.
        series.valid_steps >= 0.9 * max(series.valid_steps) over point as is_well_filled,
        case technologies.kind
            when 'wind' then abs(ln(series.level_m / technologies.hub_height_m))
            else abs(series.level_m - technologies.rotor_depth_m)
        end as level_error
    from {{ ref('stg_series') }} as series
    join {{ ref('int_technologies') }} as technologies using (source, kind)
    where series.kind != 'own'
    window point as (partition by technologies.technology, series.latitude, series.longitude, series.station)
),

-- A current is interpolated to the rotor where a well-filled level lies on each side of it.
sides as (
    select
        *,
        arg_max(series_id, level_m) filter (is_well_filled and level_m < rotor_depth_m) over point as above_id,
        max(level_m) filter (is_well_filled and level_m < rotor_depth_m) over point as above_m,
        arg_min(series_id, level_m) filter (is_well_filled and level_m >= rotor_depth_m) over point as below_id,
        min(level_m) filter (is_well_filled and level_m >= rotor_depth_m) over point as below_m
    from levels
    window point as (partition by technology, latitude, longitude, station)
),

modelled as (
    select
        * exclude (is_well_filled, level_error),
        if(below_m > rotor_depth_m, (rotor_depth_m - above_m) / (below_m - above_m), null) as below_weight,
        technology || '_' || coalesce(station, {{ place_name('latitude', 'longitude') }}) as site_id
    from sides
    qualify row_number() over (
        partition by technology, latitude, longitude, station order by is_well_filled desc, level_error, level_m
    ) = 1
),

only_technologies as (
    select source, any_value(technology) as technology from {{ ref('int_technologies') }} group by all having count(*) = 1
),

own as (
    select
        series.* replace (
            coalesce(listed.depth_m, series.depth_m) as depth_m,
            coalesce(listed.distance_to_shore_km, series.distance_to_shore_km) as distance_to_shore_km
        ),
        coalesce(listed.technology, only_technologies.technology, series.source) as technology,
        series.station as site_id,
        listed.rated_mw,
        listed.max_units,
        listed.annual_cost_usd
    from {{ ref('stg_series') }} as series
    left join {{ source('lake', 'listed_sites') }} as listed on (listed.source, listed.site_id) = (series.source, series.station)
    left join only_technologies on only_technologies.source = series.source
    where series.kind = 'own'
),

sites as (
    select * from modelled union all by name select * from own
)

select
    row_number() over (order by sites.site_id, sites.source)::integer as point_key,
    sites.site_id,
    sites.technology,
    technologies.technology_key,
    sites.source,
    sites.kind,
    sites.series_id,
    sites.above_id,
    sites.below_id,
    sites.below_weight,
    partners.partner_id,
    sites.latitude,
    sites.longitude,
    if(sites.below_weight is null, sites.level_m, sites.rotor_depth_m) as level_m,
    coalesce(technologies.point_area_km2, sites.area_km2) as area_km2,
    sites.depth_m,
    sites.distance_to_shore_km,
    sites.zone,
    coalesce(partner.step_s, sites.step_s) as step_s,
    coalesce(partner.min_step_s, sites.min_step_s) as min_step_s,
    sites.source_span_s,
    sites.valid_steps * sites.step_s / sites.source_span_s as source_coverage,
    sites.is_simulated or coalesce(partner.is_simulated, false) as is_simulated,
    coalesce(technologies.rated_mw, sites.rated_mw) as rated_mw,
    coalesce(technologies.max_units_per_site, sites.max_units) as max_units,
    coalesce(technologies.annual_cost_usd, sites.annual_cost_usd) as stated_cost_usd
from sites
left join {{ ref('int_technologies') }} as technologies using (technology, source)
left join {{ source('lake', 'partners') }} as partners using (technology, series_id)
left join {{ ref('stg_series') }} as partner on partner.series_id = partners.partner_id
