select sites.site_id, days.day, days.capacity_factor
from {{ ref('int_daily_output') }} as days
join {{ ref('int_site_steps') }} as sites using (site_key)
