{# Each step of the plans' dispatch with foresight, or of that by the simple rule. Curtailment is what is left. #}
{% macro supply_dispatch(is_by_rule) -%}
with stores as (
    select
        frontier,
        point,
        scenario_set,
        scenario,
        {{ exact_sum('charge_mw') }} as charge_mw,
        {{ exact_sum('delivered_mw') }} as discharge_mw,
        {{ exact_sum('stored_mwh', 28) }} as stored_mwh
    from {{ ref('frontier_part_dispatch') }}
    where is_by_rule = {{ is_by_rule }} and stored_mwh is not null
    group by all
),

backups as (
    select
        frontier,
        point,
        scenario_set,
        scenario,
        {{ exact_sum('delivered_mw') }} as backup_mw,
        {{ exact_sum('delivered_mw * usd_per_mwh', 28) }} as usd_per_h,
        {{ exact_sum('delivered_mw * co2_t_per_mwh') }} as co2_t_per_h,
        bool_or(delivered_mw > 0 and co2_t_per_mwh is null) as has_unknown_co2
    from {{ ref('frontier_part_dispatch') }}
    join {{ ref('frontier_backups') }} using (frontier, part)
    where is_by_rule = {{ is_by_rule }}
    group by all
),

frontiers as (
    select frontier, demand, flat_demand_mw, prices, flat_price_usd_per_mwh, fee_usd_per_mwh, bought_co2_t_per_mwh
    from {{ source('lake', 'frontiers') }}
),

steps as (
    select
        solved.frontier,
        solved.point,
        solved.scenario_set,
        solved.scenario,
        places.time,
        coalesce(demand.demand_mw, frontiers.flat_demand_mw) as demand_mw,
        coalesce(output.output_mw, 0) as output_mw,
        {%- for flow in ('charge_mw', 'discharge_mw', 'stored_mwh') %}
        coalesce(stores.{{ flow }}, 0) as {{ flow }},
        {%- endfor %}
        {%- for flow in ('backup_mw', 'usd_per_h', 'co2_t_per_h') %}
        coalesce(backups.{{ flow }}, 0) as {{ flow }},
        {%- endfor %}
        backups.has_unknown_co2,
        solved.unserved_mw,
        coalesce(solved.bought_mw, 0) as bought_mw,
        coalesce(solved.sold_mw, 0) as sold_mw,
        solved.marginal_cost_usd_per_mwh,
        coalesce(prices.price_usd_per_mwh, frontiers.flat_price_usd_per_mwh) as price_usd_per_mwh,
        frontiers.fee_usd_per_mwh,
        frontiers.bought_co2_t_per_mwh,
        sets.step_hours
    from {{ source('lake', 'supply_steps') }} as solved
    left join stores using (frontier, point, scenario_set, scenario)
    left join backups using (frontier, point, scenario_set, scenario)
    left join {{ ref('frontier_output') }} as output using (frontier, point, scenario_set, scenario)
    join {{ ref('scenario_sets') }} as sets using (scenario_set)
    join {{ ref('scenario_steps') }} as places using (scenario_set, scenario)
    join frontiers using (frontier)
    left join (select *, source as demand from {{ ref('scenario_demand') }}) as demand using (demand, scenario_set, scenario)
    left join (select *, source as prices from {{ ref('scenario_prices') }}) as prices using (prices, scenario_set, scenario)
    where solved.is_by_rule = {{ is_by_rule }}
)

select
    frontier,
    point,
    scenario_set,
    scenario,
    time,
    demand_mw,
    output_mw,
    charge_mw,
    discharge_mw,
    stored_mwh,
    greatest(output_mw + discharge_mw + backup_mw + bought_mw - demand_mw - charge_mw - sold_mw, 0) as curtailed_mw,
    unserved_mw,
    backup_mw,
    bought_mw,
    sold_mw,
    price_usd_per_mwh,
    step_hours * (
        usd_per_h
        + bought_mw * greatest(price_usd_per_mwh + fee_usd_per_mwh, 0)
        - sold_mw * coalesce(price_usd_per_mwh, 0)
    ) as running_cost_usd,
    case when has_unknown_co2 is not true
        then step_hours * (co2_t_per_h + if(bought_mw > 0, bought_mw * bought_co2_t_per_mwh, 0))
    end as emissions_t,
    marginal_cost_usd_per_mwh,
    {{ plan_id() }}
from steps
{%- endmacro %}

{# The totals of such a dispatch for each plan, set and calendar year. #}
{% macro supply_years(dispatch) -%}
select
    frontier,
    point,
    scenario_set,
    steps.year,
    (count(*) * sets.step_hours)::integer as hours,
    {%- for flow in ('demand', 'unserved', 'output', 'curtailed', 'backup', 'bought', 'sold') %}
    {{ exact_sum(flow ~ '_mw') }} * sets.step_hours as {{ flow }}_mwh,
    {%- endfor %}
    {{ exact_sum('running_cost_usd', 28) }} as running_cost_usd,
    if(count(emissions_t) = count(*), {{ exact_sum('emissions_t') }}, null) as emissions_t,
    (count(*) filter (unserved_mw > 1e-6 * demand_mw and demand_mw > 0) * sets.step_hours)::integer as shortfall_hours,
    greatest(max(charge_mw), max(discharge_mw)) as peak_storage_mw,
    max(stored_mwh) as peak_stored_mwh,
    {%- for flow in ('unserved', 'bought', 'sold') %}
    max({{ flow }}_mw) as peak_{{ flow }}_mw,
    {%- endfor %}
from {{ dispatch }}
join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
join {{ ref('scenario_sets') }} as sets using (scenario_set)
group by frontier, point, scenario_set, steps.year, sets.step_hours
{%- endmacro %}
