{{ config(alias='cases') }}

with unanswered as (
    select case_name, frontier as name
    from {{ ref('int_case_points') }}
    group by all
    having not bool_or(has_plan)
    union all
    select case_name, expansion
    from {{ source('lake', 'case_expansion_cases') }}
    group by all
    having count(present_cost_usd) = 0
),

without_plans as (
    select case_name, string_agg(chr(39) || name || chr(39), ', ' order by name) as names
    from unanswered
    group by all
)

select
    case_name,
    case_number,
    what_if,
    changes,
    case
        when error is not null then 'failed'
        when not has_run then 'not_run'
        when names is not null then 'no_plan'
        else 'done'
    end as status,
    coalesce(error, 'There is no plan for ' || names || '.') as message,
    study.is_simulated
from {{ source('lake', 'cases') }}
left join without_plans using (case_name)
left join {{ source('lake', 'case_study') }} as study using (case_name)
order by case_number
