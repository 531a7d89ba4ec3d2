with own as (
    select technology, capex_usd_per_kw is null and annual_cost_usd is null and device is not null as has_built_in_costs
    from {{ ref('int_technologies') }}
)

select
    technology,
    figures.source,
    device,
    figures.rated_mw,
    figures.net_efficiency,
    if(figures.annual_cost_usd is null, figures.fixed_charge_rate, null) as fixed_charge_rate,
    figures.max_units_per_site::integer as max_units_per_site,
    has_built_in_costs,
    if(has_built_in_costs, devices.cost_source, null) as cost_source
from {{ ref('int_technologies') }} as figures
join own using (technology)
left join {{ ref('devices') }} as devices using (device)
order by technology
