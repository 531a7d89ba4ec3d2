{{ config(schema='offing_internal') }}

select scenario_set, site_id, first_scenario, millionths from {{ source('lake', 'generated_scenarios') }}
