-- A branch for each question whose objective is in MW. `sense` is 1 where more is better, and -1 where less is.
with plans as (
    select frontier, checks.point, frontiers.risk, frontiers.mean_weight, checks.cvar_mw, checks.mean_mw, checks.std_mw
    from {{ ref('frontier_checks') }} as checks
    join {{ ref('frontiers') }} as frontiers using (frontier, scenario_set)
)

select frontier, point, (1 - mean_weight) * cvar_mw + mean_weight * mean_mw as objective_mw, 1 as sense, true as is_firm_output
from plans
where risk = 'cvar'

union all

select frontier, point, std_mw, -1, false
from plans
where risk = 'variance'
