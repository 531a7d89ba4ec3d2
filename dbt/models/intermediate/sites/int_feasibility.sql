select
    site_key,
    case
        when sites.place_reason is not null then sites.place_reason
        when output.coverage = 0 or output.coverage < coalesce(limits.min_coverage, 0.9) then 'coverage below minimum'
        when output.mean_capacity_factor < limits.min_capacity_factor then 'capacity factor below minimum'
    end as infeasible_reason
from {{ ref('int_sites') }} as sites
join {{ ref('int_site_output') }} as output using (site_key)
left join {{ ref('int_technologies') }} as limits using (technology_key)
