select
    frontiers.frontier,
    frontiers.risk,
    frontiers.method,
    frontiers.scenario_set,
    frontiers.alpha,
    frontiers.mean_weight,
    frontiers.radius_km,
    frontiers.settings,
    own.step_hours,
    frontiers.window_days,
    frontiers.real_set,
    held_out.scenario_set as holdout_set,
    printf('worst %g%% of ', frontiers.alpha * 100) || case
        when frontiers.window_days * 24 > own.step_hours then frontiers.window_days || '-day spells'
        when own.step_hours = 24 then 'days'
        when own.step_hours = 1 then 'hours'
        else own.step_hours || '-hour steps'
    end as tail,
    frontiers.link_mw,
    frontiers.one_hub,
    frontiers.max_total_mw
from {{ source('lake', 'frontiers') }} as frontiers
left join {{ ref('scenario_sets') }} as own using (scenario_set)
left join {{ ref('scenario_sets') }} as held_out on held_out.scenario_set = frontiers.holdout_set and held_out.scenarios > 0
order by frontier
