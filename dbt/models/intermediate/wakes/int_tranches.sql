-- A site's last tranche has no end of its own: its cap, if it has one, ends it.
select
    sites.site_key,
    sites.site_id,
    technology,
    sites.rated_mw,
    tranches.tranche,
    tranches.units_before,
    lead(tranches.units_before) over (partition by sites.site_key order by tranches.tranche) - tranches.units_before as units
from {{ ref('int_sites') }} as sites
join {{ ref('int_feasible_sites') }} using (site_key, technology)
join {{ source('lake', 'wake_tranches') }} as tranches using (technology)
where tranches.tranche = 0 or tranches.units_before < coalesce(sites.max_units, 'inf')
