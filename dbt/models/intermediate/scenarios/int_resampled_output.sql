{{ config(schema='offing_internal') }}

{{ resampled(ref('int_output'), 'site_key', ref('int_step_spans')) }}
