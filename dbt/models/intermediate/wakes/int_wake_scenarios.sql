{{ config(schema='offing_internal') }}

with free as (
    select * from {{ ref('int_daily_scenarios') }}
    union all
    select * from {{ ref('int_stepped_scenarios') }}
),

shares as (
    select steps.scenario_set, steps.scenario, sites.site_id, shares.tranche, shares.share
    from {{ ref('int_wake_shares') }} as shares
    join {{ ref('int_observed_steps') }} as steps using (step_hours, time)
    join {{ ref('int_feasible_sites') }} as sites using (site_key)
)

select scenario_set, scenario, site_id, tranche, round(free.capacity_factor * shares.share, 9) as capacity_factor
from shares
join free using (scenario_set, scenario, site_id)
