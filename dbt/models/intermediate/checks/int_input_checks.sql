-- These need no sites, so `offing inspect` builds them too.
from {{ ref('int_check_stuck_values') }}
union all
from {{ ref('int_check_demand_collapse') }}
union all
from {{ ref('int_check_demand_jumps') }}
union all
from {{ ref('int_check_demand_clock') }}
union all
from {{ ref('int_check_price_values') }}
union all
from {{ ref('int_check_pressure_height') }}
union all
from {{ ref('int_check_costs') }}
union all
from {{ ref('int_check_seasons') }}
union all
from {{ source('lake', 'file_checks') }}
