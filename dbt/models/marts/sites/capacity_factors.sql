{{ config(materialized='view') }}

select site_id, {{ each_step_time('billionths') }} as time, unnest(billionths) / 1e9 as capacity_factor
from {{ ref('int_output') }}
