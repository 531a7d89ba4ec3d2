-- What each plan builds. Less than a ten-thousandth of its fleet is a residue of solving.
with sites as (
    select case_name, frontier, point, site_id, technology, capacity_mw
    from {{ source('lake', 'case_frontier_allocations') }}
    join {{ source('lake', 'case_sites') }} using (case_name, site_id)
),

builds as (
    select case_name, frontier, point, 'site' as kind, site_id as name, capacity_mw as mw, null::double as mwh
    from sites
    union all
    select case_name, frontier, point, 'technology', technology, sum(capacity_mw order by site_id), null
    from sites
    group by all
    union all
    select case_name, frontier, point, kind, part, mw, mwh
    from {{ source('lake', 'case_frontier_parts') }}
)

select builds.*, base_point, mw > 1e-4 * capacity_mw and mwh is distinct from 0 as is_built
from builds
join {{ ref('int_case_points') }} using (case_name, frontier, point)
