select site_id, mode, cable, circuits, capex_musd, annual_musd, cables.efficiency, latitude, longitude
from {{ ref('int_cable_choices') }} as cables
join {{ ref('int_points') }} using (point_key)
order by site_id, latitude, longitude
