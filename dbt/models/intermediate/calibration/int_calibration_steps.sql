-- Production at each step of the weather. A step is centred on its stamp, or is the UTC day of a daily one.
with grids as (
    select
        inputs.*,
        max(step_s) as step_s,
        if(max(step_s) >= 86400, epoch(min(first_time)::date), epoch(min(first_time)) - max(step_s) / 2) as origin_s
    from {{ source('lake', 'calibration_inputs') }} as inputs
    join {{ source('lake', 'series') }} as series on series.source = inputs.wind and series.kind = 'wind'
    group by all
),

stamps as (
    select distinct calibration, wind.time, step_s, floor((epoch(wind.time) - origin_s) / step_s)::bigint as bucket
    from (select distinct source, time from {{ ref('stg_wind_steps') }} join {{ source('lake', 'series') }} using (series_id)) as wind
    join grids on grids.wind = wind.source
    where coalesce(wind.time::date >= first_day, true) and coalesce(wind.time::date <= last_day, true)
),

-- Beside daily weather, a day's production stands for the day of the same date.
metered as (
    select
        calibration,
        production.power_mw,
        grids.step_s as weather_step_s,
        grids.origin_s,
        production.day is not null and grids.step_s >= 86400 as is_by_date,
        if(is_by_date, production.day::timestamp, production.time) as time,
        if(is_by_date, 86400, production.step_s) as span_s
    from {{ source('lake', 'production') }} as production
    join grids on grids.production = production.source
    where production.power_mw is not null
),

-- Measured in steps of the weather.
intervals as (
    select
        calibration,
        time,
        power_mw,
        span_s,
        span_s > weather_step_s as is_coarse,
        (epoch(time) - origin_s) / weather_step_s as start,
        (epoch(time) + span_s - origin_s) / weather_step_s as stop
    from metered
),

-- Production that is coarser than the weather is not spread out: the steps within it share one observation.
pieces as (
    select *, if(is_coarse, (start <= bucket + 0.5 and bucket + 0.5 < stop)::double, least(stop, bucket + 1) - greatest(start, bucket)) as weight
    from (select *, unnest(range(floor(start)::bigint, ceil(stop)::bigint)) as bucket from intervals)
),

buckets as (
    select
        calibration,
        bucket,
        round(sum(power_mw * weight) / sum(weight), 6) as production_mw,
        max(time) filter (is_coarse) as coarse_time,
        max(span_s) filter (is_coarse) as coarse_span_s
    from pieces
    where weight > 0
    group by all
    having sum(weight) >= 0.75
),

totals as (
    select calibration, day, sum(capacity_mw order by series_id) as capacity_mw
    from {{ ref('int_calibration_fleet') }}
    group by all
),

steps as (
    select
        stamps.calibration,
        stamps.time as weather_time,
        coalesce(coarse_time, min(stamps.time) over (partition by stamps.calibration, bucket)) as observed_time,
        stamps.step_s,
        coalesce(coarse_span_s, stamps.step_s) as span_s,
        production_mw,
        coalesce(totals.capacity_mw, 0) as day_capacity_mw
    from stamps
    join buckets using (calibration, bucket)
    left join totals on totals.calibration = stamps.calibration and totals.day = stamps.time::date
    -- Before the first plant there is nothing to learn from, unless something is produced, which is an error.
    where totals.capacity_mw > 0 or production_mw > 0
)

select
    calibration,
    weather_time,
    observed_time as time,
    step_s,
    span_s,
    production_mw,
    round(avg(day_capacity_mw) over (partition by calibration, observed_time), 6) as capacity_mw,
    production_mw / nullif(capacity_mw, 0) as observed_pu,
    cos({{ year_angle('weather_time') }}) as year_cos,
    sin({{ year_angle('weather_time') }}) as year_sin
from steps
