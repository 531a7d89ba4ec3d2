-- Each day weighs by the time that its values cover, so a stretch with a finer step counts for no more.
with days as (
    select site_key, mean_billionths, least(valid_steps * step_s, greatest(step_s, 86400)) as covered_s
    from {{ ref('int_daily_output') }}
    join {{ ref('int_site_steps') }} using (site_key)
    where valid_steps > 0
),

output as (
    select
        site_key,
        sum(covered_s) as covered_s,
        sum(mean_billionths::bigint * covered_s) / sum(covered_s) / 1e9 as mean_capacity_factor
    from days
    group by site_key
)

select
    site_key,
    coalesce({{ clamp('output.covered_s / sites.source_span_s', 0, 1) }}, 0)::double as coverage,
    output.mean_capacity_factor
from {{ ref('int_site_steps') }} as sites
left join output using (site_key)
