-- A site is a technology at a point of its source.
with levels as (
    select
        series.*,
        technologies.technology,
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

modelled as (
    select
        * exclude (is_well_filled, level_error),
        technology || '_' || coalesce(station, printf(
            '%.4f%s_%.4f%s', abs(latitude), if(latitude < 0, 'S', 'N'), abs(longitude), if(longitude < 0, 'W', 'E')
        )) as site_id
    from levels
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
        listed.site_id,
        listed.rated_mw,
        listed.max_units,
        listed.annual_cost_usd
    from {{ ref('stg_series') }} as series
    join {{ source('lake', 'own_sites') }} as listed using (series_id)
    left join only_technologies using (source)
),

sites as (
    select * from modelled union all by name select * from own
)

select
    row_number() over (order by sites.site_id, sites.source)::integer as site_key,
    sites.site_id,
    sites.technology,
    technologies.technology_key,
    sites.source,
    sites.kind,
    sites.series_id,
    sites.latitude,
    sites.longitude,
    sites.level_m,
    sites.depth_m,
    sites.distance_to_shore_km,
    sites.step_s,
    sites.min_step_s,
    sites.source_span_s,
    sites.is_simulated,
    coalesce(technologies.rated_mw, sites.rated_mw) as rated_mw,
    coalesce(technologies.max_units_per_site, sites.max_units) as max_units,
    coalesce(technologies.annual_cost_usd, sites.annual_cost_usd) as stated_cost_usd,
    technologies.net_efficiency * coalesce(
        technologies.export_efficiency,
        greatest(0, links.efficiency - links.efficiency_loss_per_km * coalesce(sites.distance_to_shore_km, 0))
    ) as efficiency
from sites
left join {{ ref('int_technologies') }} as technologies using (technology, source)
left join {{ ref('export_links') }} as links
    on links.device = technologies.device
    and coalesce(sites.distance_to_shore_km, 0) >= links.from_km
    and coalesce(sites.distance_to_shore_km, 0) < links.to_km
