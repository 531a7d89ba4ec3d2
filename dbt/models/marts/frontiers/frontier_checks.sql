-- What risk is measured on: single steps, or means over windows.
with risks as not materialized (
    select frontier, point, scenario_set, output_mw
    from {{ ref('frontier_output') }}
    where frontier in (select frontier from {{ ref('frontiers') }} where window_days is null)
    union all
    select frontier, point, scenario_set, output_mw from {{ ref('frontier_windows') }}
),

plans as (
    select
        frontier,
        point,
        10 ** ceil(log10(nullif(capacity_mw, 0))) as scale_mw,
        scale_mw / 1e6 as unit_mw,
        fleet_cost_usd + coalesce(storage_cost_usd, 0) + coalesce(link_cost_usd, 0) as annual_cost_usd
    from {{ ref('frontier_costs') }}
),

-- Sums are exact, and the deviation is rounded below the digits that the order of a parallel sum can change.
means as (
    select frontier, point, scenario_set, annual_cost_usd, {{ exact_sum('output_mw / unit_mw') }} / count(*) * unit_mw as mean_mw
    from {{ ref('frontier_output') }}
    join plans using (frontier, point)
    group by frontier, point, scenario_set, annual_cost_usd, unit_mw
),

-- Each plan on each set gets a number, by which its scenarios are ranked three times as fast as by their names.
spreads as materialized (
    select
        frontier,
        point,
        scenario_set,
        row_number() over ()::integer as spread_key,
        count(*) as scenarios,
        round(stddev_samp(output_mw) / scale_mw, 11) * scale_mw as std_mw,
        any_value(unit_mw) as unit_mw
    from risks
    join plans using (frontier, point)
    group by frontier, point, scenario_set, scale_mw
),

ranked as (
    select spread_key, output_mw, row_number() over (partition by spread_key order by output_mw) as rank
    from risks
    join spreads using (frontier, point, scenario_set)
),

weighted as (
    select spreads.*, output_mw, {{ tail_weight('rank', 'scenarios', 'frontiers.alpha') }} as in_tail
    from ranked
    join spreads using (spread_key)
    join {{ ref('frontiers') }} as frontiers using (frontier)
    where in_tail > 0
),

tails as (
    select
        frontier,
        point,
        scenario_set,
        any_value(std_mw) as std_mw,
        {{ exact_sum('in_tail * output_mw / unit_mw') }} / (sum(floor(in_tail)) + sum(in_tail % 1)) * unit_mw as cvar_mw
    from weighted
    group by frontier, point, scenario_set, unit_mw
),

figures as (
    select *
    from means
    left join tails using (frontier, point, scenario_set)
    left join {{ source('lake', 'cvar_bands') }} using (frontier, point, scenario_set)
)

select
    frontier,
    point,
    figures.scenario_set,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'mean_mw') }} as lcoe_usd_per_mwh,
    cvar_mw,
    cvar_mw_p05,
    cvar_mw_p95,
    mean_mw,
    std_mw,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'mean_mw_p95') }} as lcoe_usd_per_mwh_p05,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'mean_mw_p05') }} as lcoe_usd_per_mwh_p95,
    sets.step_hours,
    sets.step_hours = frontiers.step_hours and (sets.keeps_time or frontiers.window_days is null) as is_comparable,
    {{ plan_id() }}
from figures
join {{ ref('frontiers') }} as frontiers using (frontier)
left join {{ ref('scenario_sets') }} as sets on sets.scenario_set = figures.scenario_set
order by frontier, point, figures.scenario_set
