-- Output is taken as a share of the fleet's rating, which keeps the sums within the range of exact decimals.
select
    frontier,
    point,
    scenario_set,
    prices.source,
    sets.step_hours,
    (count(*) * sets.step_hours)::integer as hours,
    {{ exact_sum('price_usd_per_mwh') }} / count(*) as mean_price_usd_per_mwh,
    {{ exact_sum('output_mw / capacity_mw * price_usd_per_mwh') }}
        / nullif({{ exact_sum('output_mw / capacity_mw') }}, 0) as capture_price_usd_per_mwh,
    capture_price_usd_per_mwh / nullif(mean_price_usd_per_mwh, 0) as value_factor,
    bool_or(prices.source is not distinct from market.prices) as is_of_its_market,
    {{ plan_id() }}
from {{ ref('frontier_output') }}
join {{ ref('scenario_prices') }} as prices using (scenario_set, scenario)
join {{ ref('frontier_costs') }} using (frontier, point)
join {{ ref('scenario_sets') }} as sets using (scenario_set)
join (select frontier, prices from {{ source('lake', 'frontiers') }}) as market using (frontier)
group by frontier, point, scenario_set, prices.source, sets.step_hours
order by frontier, point, scenario_set, prices.source
