select source, scenario_set, scenario, demand_mw from {{ ref('int_demand_steps') }}
