{{ config(materialized='view') }}

select sites.site_id, {{ each_step_time('billionths') }} as time, unnest(billionths) / 1e9 as capacity_factor
from {{ ref('int_output') }}
join {{ ref('int_site_steps') }} as sites using (site_key)
