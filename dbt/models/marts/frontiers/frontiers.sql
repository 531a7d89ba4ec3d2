select frontier, risk, method, scenario_set, alpha, mean_weight, radius_km, settings
from {{ source('lake', 'frontiers') }}
order by frontier
