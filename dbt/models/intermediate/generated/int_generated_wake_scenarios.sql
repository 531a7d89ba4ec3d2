{{ config(materialized='view', schema='offing_internal') }}

select scenario_set, scenario, site_id, curves.tranche, round(capacity_factor * curves.share, 9) as capacity_factor
from {{ ref('int_generated_scenarios') }}
join {{ ref('int_wake_curves') }} as curves using (site_id)
where curves.output_bin = {{ output_bin('capacity_factor') }}
