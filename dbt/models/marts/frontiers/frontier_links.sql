with means as (
    select
        frontier,
        point,
        output.scenario_set,
        link_mw,
        {{ exact_sum('output_mw / link_mw') }} / count(*) as link_use,
        {{ exact_sum('link_curtailed_mw / link_mw') }} / count(*) as curtailed_pu,
        count(*) filter (link_curtailed_mw > 0) / count(*) as share_of_time_full
    from {{ ref('frontier_output') }} as output
    join {{ ref('frontiers') }} using (frontier)
    where link_mw is not null
    group by frontier, point, output.scenario_set, link_mw
)

select
    frontier,
    point,
    scenario_set,
    8766 * link_mw * link_use as delivered_mwh_per_year,
    8766 * link_mw * curtailed_pu as curtailed_mwh_per_year,
    curtailed_pu / nullif(link_use + curtailed_pu, 0) as share_curtailed,
    link_use,
    share_of_time_full,
    {{ plan_id() }}
from means
order by frontier, point, scenario_set
