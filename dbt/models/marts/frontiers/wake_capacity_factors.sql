with used as (
    select distinct site_key, site_id, tranche
    from {{ ref('int_plan_tranches') }}
    join {{ ref('int_feasible_sites') }} using (site_id)
)

select *
from (
    select site_id, tranche, {{ each_step_time('billionths') }} as time, unnest(billionths) / 1e9 as capacity_factor
    from {{ ref('int_wake_output') }}
    join used using (site_key, tranche)
)
where capacity_factor is not null
