with totals as (
    select
        frontier,
        point,
        scenario_set,
        is_by_rule,
        part,
        8766 * {{ exact_sum('delivered_mw') }} / count(*) as delivered_mwh_per_year,
        8766 * {{ exact_sum('charge_mw') }} / count(*) as charged_mwh_per_year,
        max(delivered_mw) as peak_mw,
        max(charge_mw) as peak_charge_mw,
        max(stored_mwh) as peak_mwh,
        arg_max(stored_mwh, scenario) - arg_min(start_mwh, scenario) as gained_mwh
    from {{ ref('frontier_part_dispatch') }}
    group by all
)

select
    frontier,
    point,
    scenario_set,
    is_by_rule,
    part,
    delivered_mwh_per_year,
    charged_mwh_per_year,
    delivered_mwh_per_year / nullif(mw, 0) as full_load_hours,
    delivered_mwh_per_year / stores.discharge_efficiency / nullif(mwh, 0) as cycles_per_year,
    delivered_mwh_per_year * backups.usd_per_mwh as running_cost_usd,
    delivered_mwh_per_year * backups.co2_t_per_mwh as emissions_t_per_year,
    -- A level is known to about 1e-16 of the store's size, so a tiny rating is not held to its last digit.
    greatest(peak_mw / (mw + 1e-6), peak_charge_mw / (charge_mw + 1e-6), peak_mwh / (mwh + 1e-6)) as peak_use,
    if(stores.cyclic, gained_mwh / (mwh + 1), null) as cycle_gain,
    {{ plan_id() }}
from totals
join {{ ref('frontier_parts') }} using (frontier, point, part)
left join {{ ref('frontier_stores') }} as stores using (frontier, part)
left join {{ ref('frontier_backups') }} as backups using (frontier, part)
order by frontier, point, scenario_set, is_by_rule, part
