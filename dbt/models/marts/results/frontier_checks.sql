with ranked as (
    select
        output.*,
        {{ tail_weight('row_number() over (plan order by output_mw)', 'count(*) over plan', 'frontiers.alpha') }} as in_tail
    from {{ ref('frontier_output') }} as output
    join {{ ref('frontiers') }} as frontiers using (frontier)
    window plan as (partition by frontier, output.point, output.scenario_set)
),

figures as (
    select
        frontier,
        point,
        scenario_set,
        round(avg(output_mw), 9) as mean_mw,
        round(stddev_samp(output_mw), 9) as std_mw,
        round(sum(in_tail * output_mw) / sum(in_tail), 9) as cvar_mw
    from ranked
    group by all
),

costs as (
    select frontier, point, if(count(annual_cost_usd) = count(*), sum(annual_cost_usd order by site_id), null) as annual_cost_usd
    from {{ ref('frontier_allocations') }}
    group by all
)

select
    frontier,
    point,
    scenario_set,
    {{ lcoe_usd_per_mwh('costs.annual_cost_usd', 'figures.mean_mw') }} as lcoe_usd_per_mwh,
    figures.cvar_mw,
    bands.cvar_mw_p05,
    bands.cvar_mw_p95,
    figures.mean_mw,
    figures.std_mw
from figures
join costs using (frontier, point)
left join {{ source('lake', 'bands') }} as bands using (frontier, point, scenario_set)
order by frontier, point, scenario_set
