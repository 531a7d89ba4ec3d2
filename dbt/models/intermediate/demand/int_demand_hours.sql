-- Beside daily weather, a day's demand stands for the study's day of the same date, just as that weather does.
-- So it does if the two days differ only by summer time: by its stated zone, or by their being the same in winter.
-- A day of another zone keeps its own hours.
with weather as (
    select coalesce(min(step_s), 0) >= 86400 as has_daily_weather from {{ ref('int_site_steps') }}
),

days as (
    select
        *,
        day - to_seconds(hour_offset_s) as day_start,
        abs(epoch(time - day_start)) as apart_s
    from {{ source('lake', 'demand') }}, {{ ref('int_days') }}
    where power_mw is not null
),

intervals as (
    select
        source,
        power_mw,
        apart_s < 2 * 3600 and (is_in_zone_of_days is true or least_apart_s < 3600) as is_same_zone,
        day is not null and (has_daily_weather or is_same_zone) as is_by_date,
        if(is_by_date, day_start, time) as start,
        start + to_seconds(if(is_by_date, 86400, step_s)) as finish
    from days
    join (select source, min(apart_s) as least_apart_s from days group by all) using (source)
    join {{ source('lake', 'demand_settings') }} using (source)
    cross join weather
),

parts as (
    select *, unnest(range(date_trunc('hour', start), finish, interval 1 hour)) as hour from intervals
),

hours as (
    select source, hour, {{ exact_sum('power_mw * overlap_s / 3600') }} / (sum(overlap_s) / 3600) as power_mw
    from (select *, epoch(least(finish, hour + interval 1 hour) - greatest(start, hour))::integer as overlap_s from parts)
    group by all
    having sum(overlap_s) >= 3600
),

means as (
    select source, {{ exact_sum('power_mw') }} / count(*) as mean_mw from hours group by all
)

select source, hour, power_mw * coalesce(settings.annual_energy_mwh / (8766 * nullif(means.mean_mw, 0)), 1) as power_mw
from hours
join means using (source)
join {{ source('lake', 'demand_settings') }} as settings using (source)
