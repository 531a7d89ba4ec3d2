select
    expansion,
    expansion_case,
    status,
    scenarios,
    calm_cost_usd,
    expected_cost_usd,
    ignoring_cost_usd,
    expected_cost_usd - calm_cost_usd as cost_of_storms_usd,
    ignoring_cost_usd - expected_cost_usd as cost_of_ignoring_usd,
    solve_seconds
from {{ source('lake', 'solved_storms') }}
order by expansion
