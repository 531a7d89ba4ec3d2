-- The plan is worth the level yearly payment whose present value is what it saves.
with worth as (
    select *, {{ lcoe_usd_per_mwh('saving_usd / discounted_years', 'mean_mw') }} as break_even_usd_per_mwh
    from {{ source('lake', 'plan_values') }}
    join {{ ref('frontier_points') }} using (frontier, point)
)

select
    expansion,
    frontier,
    point,
    year,
    lcoe_usd_per_mwh,
    break_even_usd_per_mwh,
    1 - break_even_usd_per_mwh / lcoe_usd_per_mwh as cost_reduction,
    expansion_case,
    build_period,
    saving_usd,
    capacity_credit,
    is_simulated or expansion in (select expansion from {{ ref('expansion_cases') }} where is_simulated) as is_simulated,
    credit_method,
    {{ lcoe_usd_per_mwh('energy_usd / discounted_years', 'mean_mw') }} as energy_usd_per_mwh,
    {{ lcoe_usd_per_mwh('capacity_usd / discounted_years', 'mean_mw') }} as capacity_usd_per_mwh,
    {{ lcoe_usd_per_mwh('emissions_usd / discounted_years', 'mean_mw') }} as emissions_usd_per_mwh,
    {{ plan_id() }}
from worth
order by all
