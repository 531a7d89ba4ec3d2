{{ config(schema='offing_internal') }}

{{ daily_means(ref('int_output'), 'site_key', ref('int_site_steps')) }}
