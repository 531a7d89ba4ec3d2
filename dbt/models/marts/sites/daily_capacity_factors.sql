{{ config(materialized='view') }}

select sites.site_id, days.day, {{ daily_capacity_factor() }} as capacity_factor
from {{ ref('int_daily_output') }} as days
join {{ ref('int_site_steps') }} as sites using (site_key)
