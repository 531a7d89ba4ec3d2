with totals as (
    select
        frontier,
        point,
        scenario_set,
        sum(hours) / 8766 as years,
        {%- for part in ('demand', 'unserved', 'output', 'curtailed') %}
        sum({{ part }}_mwh order by year) as {{ part }}_mwh,
        {%- endfor %}
        sum(shortfall_hours) as shortfall_hours,
        max(peak_storage_mw) as peak_storage_mw,
        max(peak_stored_mwh) as peak_stored_mwh,
        -- A few days at the end of a record are no year.
        min(share_met) filter (hours >= 30 * 24) as worst_year_share_met,
        arg_min(year, (share_met, year)) filter (hours >= 30 * 24) as worst_year
    from {{ ref('frontier_supply_years') }}
    group by all
),

events as (
    select frontier, point, scenario_set, count(*) as shortfalls, max(hours) as longest_hours
    from {{ ref('frontier_shortfalls') }}
    group by all
),

plans as (
    select *, 1 - unserved_mwh / demand_mwh as share_met, (demand_mwh - unserved_mwh) / years as served_mwh_per_year
    from totals
    left join events using (frontier, point, scenario_set)
    join {{ ref('frontier_costs') }} using (frontier, point)
    join (select frontier, point, share_met_target from {{ source('lake', 'solved_points') }}) using (frontier, point)
),

steps as (
    select
        *,
        annual_cost_usd - lag(annual_cost_usd) over rising as extra_usd,
        nullif(greatest(share_met - lag(share_met) over rising, 0), 0) as extra_share
    from plans
    window rising as (partition by frontier, scenario_set order by share_met_target, point)
)

select
    frontier,
    point,
    scenario_set,
    share_met,
    worst_year_share_met,
    worst_year,
    served_mwh_per_year,
    annual_cost_usd / nullif(served_mwh_per_year, 0) as cost_usd_per_mwh_served,
    extra_usd / (100 * extra_share) as last_percent_usd,
    extra_usd / (extra_share * demand_mwh / years) as last_percent_usd_per_mwh,
    curtailed_mwh / nullif(output_mwh, 0) as share_curtailed,
    shortfall_hours / years as shortfall_hours_per_year,
    coalesce(shortfalls, 0) / years as shortfalls_per_year,
    coalesce(longest_hours, 0) as longest_shortfall_hours,
    -- The level is known to about 1e-16 of the store's size, so a tiny rating is not held to its last digit.
    greatest(peak_storage_mw / (storage_mw + 1e-6), peak_stored_mwh / (storage_mwh + 1e-6)) as peak_storage_use
from steps
order by frontier, point, scenario_set
