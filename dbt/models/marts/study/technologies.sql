select
    technology,
    figures.source,
    figures.device,
    figures.rated_mw,
    figures.net_efficiency,
    if(figures.annual_cost_usd is null, figures.fixed_charge_rate, null) as fixed_charge_rate,
    figures.max_units_per_site::integer as max_units_per_site,
    costs.has_built_in_costs,
    costs.cost_source,
    costs.dollar_year,
    figures.export_link_mw,
    figures.follows_air_density,
    coalesce(figures.units_per_km2 * figures.rated_mw, figures.mw_per_km2) as mw_per_km2,
    figures.ground
from {{ ref('int_technologies') }} as figures
join {{ ref('int_cost_figures') }} as costs using (technology)
order by technology
