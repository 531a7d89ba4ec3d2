select source, scenario_set, scenario, price_usd_per_mwh from {{ ref('int_price_steps') }}
