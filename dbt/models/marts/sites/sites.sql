-- Each day weighs by the time that its values cover, so a stretch with a finer step counts for no more.
with days as (
    select site_key, billionths, valid_steps, least(valid_steps * step_s, greatest(step_s, 86400)) as covered_s
    from {{ ref('int_daily_output') }}
    join {{ ref('int_sites') }} using (site_key)
    where valid_steps > 0
),

output as (
    select
        site_key,
        sum(covered_s) as covered_s,
        sum((billionths * (covered_s / valid_steps))::bigint) / sum(covered_s) / 1e9 as mean_pu
    from days
    group by site_key
),

figures as (
    select
        sites.*,
        coalesce({{ clamp('output.covered_s / sites.source_span_s', 0, 1) }}, 0) as coverage,
        output.mean_pu as mean_capacity_factor
    from {{ ref('int_sites') }} as sites
    left join output using (site_key)
),

judged as (
    select
        figures.*,
        case
            when place_reason is not null then place_reason
            when coverage = 0 or coverage < coalesce(limits.min_coverage, 0.9) then 'coverage below minimum'
            when mean_capacity_factor < limits.min_capacity_factor then 'capacity factor below minimum'
        end as infeasible_reason
    from figures
    left join {{ ref('int_technologies') }} as limits using (technology_key)
)

select
    site_id,
    technology,
    latitude,
    longitude,
    depth_m,
    distance_to_shore_km,
    rated_mw,
    max_units::integer as max_units,
    coverage::double as coverage,
    mean_capacity_factor,
    annual_cost_usd,
    {{ lcoe_usd_per_mwh('annual_cost_usd', 'rated_mw * mean_capacity_factor') }} as lcoe_usd_per_mwh,
    infeasible_reason is null as is_feasible,
    infeasible_reason,
    source,
    is_simulated
from judged
order by site_id
