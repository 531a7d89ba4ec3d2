{{ config(schema='offing_internal') }}

-- Only the days that are in several stretches are grouped.
with days as (
    select site_key, day, start_s, list_avg(billionths) as mean_billionths, list_count(billionths) as valid_steps
    from {{ ref('int_output') }}
    where is_whole_day

    union all

    select site_key, day, min(start_s), {{ mean_of_lists('billionths') }}, sum(list_count(billionths))::bigint
    from {{ ref('int_output') }}
    where not is_whole_day
    group by site_key, day
)

-- A daily source has dates and no times, so no zone moves it.
select
    site_key,
    if(sites.step_s >= 86400, (day + to_seconds(start_s))::date, day) as day,
    round(mean_billionths)::integer as mean_billionths,
    valid_steps::integer as valid_steps,
    {{ covers_half('valid_steps', 'sites.step_s', 86400) }} as is_covered
from days
join {{ ref('int_site_steps') }} as sites using (site_key)
