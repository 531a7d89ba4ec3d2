-- With grid_deg, each point goes to the nearest node. A cell or a zone is made of its usable points, or of all if none is.
with placed as (
    select
        points.*,
        rules.place_reason,
        costs.annual_cost_usd,
        costs.export_cost_usd,
        technologies.grid_deg is not null as is_pooled,
        zone_latitude is not null as is_of_zone,
        coalesce(zone_latitude, round(floor(points.latitude / grid_deg + 0.5 + 1e-9) * grid_deg, 6), points.latitude)
            as site_latitude,
        coalesce(
            zone_longitude,
            round((floor(points.longitude / grid_deg + 0.5 + 1e-9) * grid_deg + 540) % 360 - 180, 6),
            points.longitude
        ) as site_longitude,
        rules.place_reason is null and points.source_coverage >= coalesce(technologies.min_coverage, 0) as is_usable,
        technologies.net_efficiency * case
            when technologies.farm_mw is not null then cables.efficiency
            else coalesce(
                technologies.export_efficiency,
                greatest(0, links.efficiency - links.efficiency_loss_per_km * coalesce(points.distance_to_shore_km, 0))
            )
        end as efficiency
    from {{ ref('int_candidates') }} as points
    join {{ ref('int_point_rules') }} as rules using (point_key)
    join {{ ref('int_point_costs') }} as costs using (point_key)
    left join {{ ref('int_cable_choices') }} as cables using (point_key)
    left join {{ ref('int_technologies') }} as technologies using (technology_key)
    left join {{ ref('export_links') }} as links
        on links.device = technologies.device
        and coalesce(points.distance_to_shore_km, 0) >= links.from_km
        and coalesce(points.distance_to_shore_km, 0) < links.to_km
),

named as (
    select * replace (
        if(is_pooled, technology || '_' || {{ place_name('site_latitude', 'site_longitude') }}, site_id) as site_id
    )
    from placed
)

select dense_rank() over (order by site_id, source)::integer as site_key, *
from named
qualify not (is_pooled or is_of_zone) or is_usable or not bool_or(is_usable) over (partition by site_id)
