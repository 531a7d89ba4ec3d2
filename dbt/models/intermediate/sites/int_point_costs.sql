with sites as (
    select
        sites.point_key,
        sites.rated_mw,
        sites.stated_cost_usd,
        greatest(sites.depth_m, 0 * sites.depth_m) as depth_m,
        sites.distance_to_shore_km,
        technologies.device,
        technologies.capex_usd_per_kw,
        technologies.opex_usd_per_kw_year,
        technologies.export_capex_usd_per_kw,
        technologies.fixed_charge_rate,
        coalesce(technologies.capex_factor, 1) as capex_factor,
        coalesce(technologies.capex_price_factor, 1) as capex_price_factor,
        coalesce(technologies.opex_price_factor, 1) as opex_price_factor,
        technologies.farm_mw
    from {{ ref('int_candidates') }} as sites
    left join {{ ref('int_technologies') }} as technologies using (technology_key)
),

-- The published rule weighs a metre of depth like a kilometre of distance.
nearest_groups as (
    select sites.point_key, groups.capex_usd_per_kw, groups.opex_usd_per_kw_year
    from sites
    join {{ ref('cost_groups') }} as groups using (device)
    where sites.depth_m is not null and sites.distance_to_shore_km is not null
    qualify row_number() over (
        partition by sites.point_key
        order by
            (sites.depth_m - groups.depth_m) ** 2 + (sites.distance_to_shore_km - groups.distance_to_shore_km) ** 2,
            groups.cost_group
    ) = 1
),

parts as (
    select
        sites.point_key,
        sites.rated_mw,
        sites.stated_cost_usd,
        sites.fixed_charge_rate,
        sites.capex_factor,
        coalesce(sites.capex_usd_per_kw, sites.capex_price_factor * coalesce(nearest_groups.capex_usd_per_kw, 1000 / farms.farm_mw * (
            farms.capex_musd + {{ term('farms.capex_musd_per_km', 'sites.distance_to_shore_km') }}
            + {{ term('farms.capex_musd_per_m', 'sites.depth_m') }}
        ))) as capex_usd_per_kw,
        coalesce(sites.opex_usd_per_kw_year, sites.opex_price_factor * coalesce(nearest_groups.opex_usd_per_kw_year, 1000 / farms.farm_mw * (
            farms.opex_musd_year + {{ term('farms.opex_musd_year_per_km', 'sites.distance_to_shore_km') }}
            + {{ term('farms.opex_musd_year_per_m', 'sites.depth_m') }}
        ))) as opex_usd_per_kw_year,
        coalesce(sites.export_capex_usd_per_kw, case
            when sites.farm_mw is not null then 0
            when sites.device not in (select device from {{ ref('export_links') }}) then 0
            else 1000 / links.farm_mw * (links.capex_musd + links.capex_musd_per_km * sites.distance_to_shore_km)
        end) as export_capex_usd_per_kw,
        if(sites.farm_mw is null, 0, 1000 * cables.annual_musd / sites.farm_mw) as cable_usd_per_kw_year,
        if(sites.capex_usd_per_kw is null, sites.capex_price_factor * (
            included.capex_usd_per_kw + included.capex_usd_per_kw_km * sites.distance_to_shore_km
        ), 0) as included_usd_per_kw
    from sites
    left join nearest_groups using (point_key)
    left join {{ ref('int_cable_choices') }} as cables using (point_key)
    left join {{ ref('farm_costs') }} as farms on farms.device = sites.device
    left join {{ ref('included_exports') }} as included on included.device = sites.device
    left join {{ ref('export_links') }} as links
        on links.device = sites.device
        and sites.distance_to_shore_km >= links.from_km
        and sites.distance_to_shore_km < links.to_km
)

-- An export link costs 2.5% of its capital a year to run.
select
    point_key,
    coalesce(stated_cost_usd, round(1000 * rated_mw * (
        capex_factor * fixed_charge_rate * capex_usd_per_kw + opex_usd_per_kw_year
        + (capex_factor * fixed_charge_rate + 0.025) * export_capex_usd_per_kw + cable_usd_per_kw_year
    ), 2)) as annual_cost_usd,
    -- The part of that which a frontier's own link replaces.
    if(stated_cost_usd is null, round(1000 * rated_mw * (
        capex_factor * fixed_charge_rate * coalesce(included_usd_per_kw, 0)
        + (capex_factor * fixed_charge_rate + 0.025) * export_capex_usd_per_kw + cable_usd_per_kw_year
    ), 2), 0) as export_cost_usd
from parts
