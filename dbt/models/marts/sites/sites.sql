with output as (
    select site_key, sum(valid_steps) as valid_steps, sum(billionths::hugeint) / sum(valid_steps) / 1e9 as mean_pu
    from {{ ref('int_daily_output') }}
    group by all
),

figures as (
    select
        sites.*,
        coalesce({{ clamp('output.valid_steps * sites.step_s / sites.source_span_s', 0, 1) }}, 0) as coverage,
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
