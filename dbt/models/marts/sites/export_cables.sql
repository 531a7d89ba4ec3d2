select site_id, mode, cable, circuits, capex_musd, annual_musd, cables.efficiency, latitude, longitude
from {{ ref('int_cable_choices') }} as cables
join {{ ref('int_points') }} using (point_key)
-- A zone that is a site has hundreds of places, and shows the one nearest its middle.
qualify not is_of_zone or row_number() over (
    partition by site_id order by (latitude - site_latitude) ** 2 + (longitude - site_longitude) ** 2, point_key
) = 1
order by site_id, latitude, longitude
