{{ config(alias='swings') }}

{% set measures = ['annual_cost_change_usd', 'cost_change_usd_per_mwh', 'cvar_change_mw'] %}

with changes as (
    {% for measure in measures -%}
    select frontier, base_point as point, case_name, '{{ measure }}' as measure, {{ measure }} as change
    from {{ ref('what_if_effects') }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

ends as (
    select
        frontier,
        point,
        measure,
        what_if,
        min(change) as lowest,
        arg_min(case_name, (change, case_number)) as lowest_case,
        max(change) as highest,
        arg_max(case_name, (change, -case_number)) as highest_case,
        greatest(highest, 0) - least(lowest, 0) as swing
    from changes
    join {{ source('lake', 'cases') }} using (case_name)
    where change is not null and case_name != 'base'
    group by frontier, point, measure, what_if
)

select *, rank() over (partition by frontier, point, measure order by swing desc)::integer as rank, {{ plan_id() }}
from ends
order by frontier, point, measure, rank, what_if
