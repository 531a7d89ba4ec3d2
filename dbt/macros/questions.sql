{#
What each plan was chosen by, on its own set, from the marts `frontier_checks` and `frontiers`. There is a branch for each
question whose objective is in MW. `sense` is 1 where more is better, and -1 where less is.
#}
{% macro objectives(checks, frontiers) -%}
(
    with plans as (
        select frontier, checks.point, frontiers.risk, frontiers.mean_weight, checks.cvar_mw, checks.mean_mw, checks.std_mw
        from {{ checks }} as checks
        join {{ frontiers }} as frontiers using (frontier, scenario_set)
    )

    select frontier, point, (1 - mean_weight) * cvar_mw + mean_weight * mean_mw as objective_mw, 1 as sense, true as is_firm_output
    from plans
    where risk = 'cvar'

    union all

    select frontier, point, std_mw, -1, false
    from plans
    where risk = 'variance'
)
{%- endmacro %}
