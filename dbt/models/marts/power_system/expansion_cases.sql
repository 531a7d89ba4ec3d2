with cases as (
    select *, capital_usd + fixed_usd + variable_usd + emissions_usd as present_cost_usd
    from {{ source('lake', 'solved_cases') }}
)

select
    expansion,
    expansion_case,
    status,
    present_cost_usd,
    present_cost_usd / nullif(max(present_cost_usd) filter (expansion_case = 'base') over (partition by expansion), 0) - 1
        as cost_change,
    capital_usd,
    fixed_usd,
    variable_usd,
    emissions_usd,
    solve_seconds,
    is_simulated
from cases
order by expansion, expansion_case != 'base', expansion_case
