with sites as (
    select links.*, site_id, technology, distance_to_shore_km, export_cost_usd
    from {{ source('lake', 'links') }} as links
    join {{ ref('int_sites') }} as sites on len(links.technologies) = 0 or list_contains(links.technologies, technology)
    semi join {{ ref('int_feasible_sites') }} using (site_key)
),

-- A link from a hub that has no stated cost may take any cable that one of its technologies lists.
cables as (
    select frontier, cable_charge_rate, grid_frequency_hz, lost_energy_usd_per_mwh, cables.*
    from (select distinct frontier, technology from sites where one_hub and annual_cost_usd is null)
    join {{ source('lake', 'cables') }} as cables using (technology)
    join {{ ref('int_technologies') }} using (technology)
),

choices as (
    select cables.*, site_id, mw as farm_mw, distance_to_shore_km as km
    from sites
    join cables using (frontier)
)

select
    frontier,
    site_id,
    case
        when frontier in (select frontier from cables) then round(1e6 * chosen.annual_musd, 2)
        else coalesce(annual_cost_usd, 0)
    end as link_cost_usd,
    case
        when frontier in (select frontier from cables) or annual_cost_usd is not null then coalesce(export_cost_usd, 0)
        else 0
    end as replaced_cost_usd,
    chosen.mode,
    chosen.cable,
    chosen.circuits,
    chosen.capex_musd,
    chosen.efficiency
from sites
left join ({{ cheapest_cables('choices', 'frontier, site_id') }}) as chosen using (frontier, site_id)
order by frontier, site_id
