{{ config(alias='worst_regrets') }}

with worst as (
    select
        frontier,
        point,
        plan_case,
        count(*)::integer as cases,
        count(*) filter (outcome = 'misses_target')::integer as cases_missed,
        count(*) filter (outcome = 'not_allowed')::integer as cases_not_allowed,
        count(*) filter (outcome = 'not_tried')::integer as cases_not_tried,
        min(share_met) as least_share_met,
        max(regret_usd) as regret_usd,
        max(regret_mw) as regret_mw,
        arg_max(regret_share, (coalesce(regret_usd, regret_mw), -case_number)) filter (outcome = 'meets_target') as regret_share,
        arg_max(true_case, (coalesce(regret_usd, regret_mw), -case_number)) filter (coalesce(regret_usd, regret_mw) > 0) as worst_case
    from {{ ref('what_if_regrets') }}
    join {{ source('lake', 'cases') }} on case_name = true_case
    group by all
),

-- A plan that fails in fewer cases comes first, whatever it loses in the others.
ranked as (
    select
        *,
        rank() over (partition by frontier, point order by cases_missed + cases_not_allowed, coalesce(regret_usd, regret_mw)) as place,
        max(cases_not_tried) over (partition by frontier, point) = 0 as is_known
    from worst
)

select * exclude (place, is_known), case when is_known then place::integer end as rank, {{ plan_id() }}
from ranked
order by frontier, point, place, plan_case
