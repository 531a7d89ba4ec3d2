select
    bands.frontier,
    bands.point,
    bands.compared_with_point,
    bands.scenario_set,
    plan.cvar_mw - other.cvar_mw as gain_mw,
    bands.gain_mw_p05,
    bands.gain_mw_p95,
    {{ plan_id('bands.') }}
from {{ source('lake', 'gain_bands') }} as bands
join {{ ref('frontier_checks') }} as plan using (frontier, point, scenario_set)
join {{ ref('frontier_checks') }} as other
    on other.frontier = bands.frontier and other.point = bands.compared_with_point and other.scenario_set = bands.scenario_set
where plan.is_comparable
order by all
