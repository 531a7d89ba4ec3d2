select
    scenario_set,
    'history' as method,
    step_hours,
    count(scenario)::integer as scenarios,
    count(*) filter (scenario is null)::integer as dropped_steps,
    null::integer as seed,
    (select bool_or(is_simulated) from {{ ref('int_feasible_sites') }}) as is_simulated,
    is_held_out,
    true as keeps_time
from {{ ref('int_observed_steps') }}
group by scenario_set, step_hours, is_held_out

union all

select
    scenario_set,
    method,
    24,
    count(*)::integer,
    0,
    seed,
    true,
    false,
    scenario_set not in (select scenario_set from {{ source('lake', 'timeless_sets') }})
from {{ source('lake', 'generated_sets') }}
join {{ source('lake', 'generated_steps') }} using (scenario_set)
group by scenario_set, method, seed

order by scenario_set
