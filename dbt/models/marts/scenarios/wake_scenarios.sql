{{ config(materialized='view') }}

select scenario_set, scenario, site_id, tranche, capacity_factor from {{ ref('int_wake_scenarios') }}
union all
select scenario_set, scenario, site_id, tranche, capacity_factor from {{ ref('int_generated_wake_scenarios') }}
