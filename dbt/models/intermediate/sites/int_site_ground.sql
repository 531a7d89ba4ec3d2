-- Feasible sites of one ground at one place share a plot, which is all the area that any of them can use.
with sites as (
    select
        site_key,
        sites.area_km2,
        greatest(units_by_area, max_units) as room_units,
        ground || ' ' || {{ place_name('latitude', 'longitude') }} as shared_ground
    from {{ ref('int_sites') }} as sites
    semi join {{ ref('int_feasible_sites') }} using (site_key)
    join {{ ref('int_technologies') }} using (technology_key)
    where shared_ground is not null and max_units > 0
    qualify count(distinct technology_key) over (partition by shared_ground) > 1
),

points as (
    select shared_ground, latitude, longitude, max(points.area_km2) as area_km2
    from {{ ref('int_points') }} as points
    join sites using (site_key)
    group by all
),

plots as (
    select shared_ground, round(sum(area_km2), 6) as plot_km2 from points group by all
)

select site_key, shared_ground, room_units * greatest(plot_km2 / nullif(area_km2, 0), 1) as ground_units
from sites
join plots using (shared_ground)
