{{ config(schema='offing_internal') }}

-- How each feasible site is put on each step under a day that a scenario set asks for.
select distinct
    sites.site_key,
    sites.step_s,
    sets.step_hours,
    sets.step_hours * 3600 as span_s,
    greatest(1, sites.step_s // span_s) * span_s as bucket_s,
    {{ step_shifts('sites.step_s', 'span_s') }},
    -- Where a span holds one value at most, there is nothing to group.
    sites.min_step_s < span_s or bucket_s > span_s or spacings.common_s % span_s != 0 as is_resampled
from {{ ref('int_feasible_sites') }} as sites
join (
    select site_key, list_reduce(list(spacing_s), lambda a, b: gcd(a, b)) as common_s
    from (select distinct site_key, spacing_s from {{ ref('int_output') }})
    group by site_key
) as spacings using (site_key)
cross join {{ source('lake', 'stepped_sets') }} as sets
cross join {{ ref('int_days') }}
where sets.step_hours < 24
