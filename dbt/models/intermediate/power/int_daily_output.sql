with days as (
    select site_key, time::date as day, sum(billionths) as billionths, count(billionths)::integer as valid_steps
    from {{ ref('int_output') }}
    group by all
)

select days.*, {{ span_mean('billionths', 'valid_steps', 'sites.step_s', 86400) }} as capacity_factor
from days
join {{ ref('int_site_steps') }} as sites using (site_key)
