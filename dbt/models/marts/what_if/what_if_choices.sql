{{ config(alias='choices') }}

with plans as (
    select frontier, base_point as point, count(*)::integer as cases
    from {{ ref('int_case_points') }}
    where has_plan and base_point is not null
    group by all
),

sites as (
    select frontier, site_id, technology, latitude, longitude, case_number
    from {{ source('lake', 'case_conditions') }} as frontiers
    join {{ source('lake', 'case_sites') }} using (case_name)
    join {{ source('lake', 'cases') }} using (case_name)
    where is_feasible and list_contains(frontiers.technologies, technology)
    qualify row_number() over (partition by frontier, site_id order by case_number) = 1
),

-- Whatever any case could build.
options as (
    select frontier, 'site' as kind, site_id as name, technology, latitude, longitude from sites
    union
    select frontier, 'technology', technology, technology, null, null from sites
    union
    select frontier, kind, part, null, null, null from {{ source('lake', 'case_frontier_parts') }}
),

built as (
    select
        frontier,
        base_point as point,
        kind,
        name,
        count(*)::integer as cases_built,
        min(mw) as least_mw,
        max(mw) as most_mw,
        max(mw) filter (case_name = 'base') as base_mw
    from {{ ref('int_case_builds') }}
    where is_built
    group by all
)

select
    frontier,
    point,
    kind,
    name,
    case when built.cases_built = cases then 'always' when built.cases_built > 0 then 'sometimes' else 'never' end as verdict,
    coalesce(built.cases_built, 0) as cases_built,
    cases,
    coalesce(built.base_mw, 0) as base_mw,
    if(built.cases_built = cases, built.least_mw, 0) as least_mw,
    coalesce(built.most_mw, 0) as most_mw,
    technology,
    latitude,
    longitude,
    {{ plan_id() }}
from plans
join options using (frontier)
left join built using (frontier, point, kind, name)
order by frontier, point, kind desc, name
