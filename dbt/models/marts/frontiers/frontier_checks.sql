with ranked as (
    select
        output.*,
        {{ tail_weight('row_number() over (plan order by output_mw)', 'count(*) over plan', 'frontiers.alpha') }} as in_tail
    from {{ ref('frontier_output') }} as output
    join {{ ref('frontiers') }} as frontiers using (frontier)
    window plan as (partition by frontier, output.point, output.scenario_set)
),

plans as (
    select
        frontier,
        point,
        10 ** ceil(log10(max(capacity_mw))) as scale_mw,
        if(count(annual_cost_usd) = count(*), sum(annual_cost_usd order by site_id), null) as annual_cost_usd
    from {{ ref('frontier_allocations') }}
    group by all
),

-- Rounded below the digits that the order of a parallel sum can change.
figures as (
    select
        frontier,
        point,
        scenario_set,
        annual_cost_usd,
        round(avg(output_mw) / scale_mw, 11) * scale_mw as mean_mw,
        round(stddev_samp(output_mw) / scale_mw, 11) * scale_mw as std_mw,
        round(sum(in_tail * output_mw) / sum(in_tail) / scale_mw, 11) * scale_mw as cvar_mw
    from ranked
    join plans using (frontier, point)
    group by frontier, point, scenario_set, annual_cost_usd, scale_mw
)

select
    frontier,
    point,
    scenario_set,
    {{ lcoe_usd_per_mwh('figures.annual_cost_usd', 'figures.mean_mw') }} as lcoe_usd_per_mwh,
    figures.cvar_mw,
    bands.cvar_mw_p05,
    bands.cvar_mw_p95,
    figures.mean_mw,
    figures.std_mw
from figures
left join {{ source('lake', 'cvar_bands') }} as bands using (frontier, point, scenario_set)
order by frontier, point, scenario_set
