{{ step_means(ref('int_demand_hours'), source('lake', 'demand_settings'), 'power_mw', 'demand_mw') }}
