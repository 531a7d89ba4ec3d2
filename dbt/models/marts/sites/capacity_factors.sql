select sites.site_id, output.time, output.billionths / 1e9 as capacity_factor
from {{ ref('int_output') }} as output
join {{ ref('int_site_steps') }} as sites using (site_key)
