{{ config(materialized='view', schema='offing_internal') }}

select
    scenario_set,
    first_scenario + unnest(range(len(millionths)))::integer as scenario,
    site_id,
    unnest(millionths) / 1e6 as capacity_factor
from {{ ref('int_generated_years') }}
