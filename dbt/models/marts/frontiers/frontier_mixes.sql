with technologies as (
    select frontier, point, technology, sum(units) as units, sum(capacity_mw order by site_id) as capacity_mw
    from {{ ref('frontier_allocations') }}
    join {{ ref('sites') }} using (site_id)
    group by all
),

mixes as (
    select
        frontier,
        point,
        string_agg(coalesce(units::varchar, printf('%.4g MW', capacity_mw)) || ' ' || technology, ' + ' order by technology) as mix
    from technologies
    group by all
)

select
    frontier, point, mix, label, capacity_mw, lcoe_usd_per_mwh, cvar_mw, cvar_pu, mean_pu, std_pu,
    expected_cvar_mw / capacity_mw as expected_cvar_pu,
    tail,
    {{ plan_id() }}
from mixes
join {{ ref('frontier_points') }} using (frontier, point)
order by frontier, point
