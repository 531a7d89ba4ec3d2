select scenario_set, scenario, site_id, tranche, capacity_factor from {{ ref('int_wake_scenarios') }}

union all

select scenario_set, scenario, site_id, curves.tranche, capacity_factor * curves.share
from {{ source('lake', 'generated_scenarios') }}
join {{ ref('int_wake_curves') }} as curves using (site_id)
where curves.output_bin = {{ output_bin('capacity_factor') }}
