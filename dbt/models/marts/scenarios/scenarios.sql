{{ config(materialized='view') }}

select scenario_set, scenario, site_id, capacity_factor from {{ ref('int_daily_scenarios') }}
union all
select scenario_set, scenario, site_id, capacity_factor from {{ ref('int_stepped_scenarios') }}
union all
select scenario_set, scenario, site_id, capacity_factor from {{ ref('int_generated_scenarios') }}
