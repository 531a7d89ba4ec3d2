{{ config(schema='offing_internal') }}

select site_key, site_id, step_s, min_step_s, source_span_s
from {{ ref('int_sites') }}
