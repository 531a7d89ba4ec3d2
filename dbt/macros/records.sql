{# The hour of a repeated year that stands for this one. It moves by whole weeks, so that weekdays stay weekdays, and as
   near to whole years as that allows. #}
{% macro repeated_hour(hour, first_hour, last_hour) -%}
    {%- set years = 'floor(epoch(%s - %s) / 86400 / 365.2425)' % (hour, first_hour) -%}
    {%- set near = '(%s - to_weeks(round(%s * 365.2425 / 7)::integer))' % (hour, years) -%}
    ({{ near }} + to_weeks(({{ near }} < {{ first_hour }})::integer - ({{ near }} > {{ last_hour }})::integer))
{%- endmacro %}

{# The mean of a demand or a price in every UTC hour that it covers whole.
   Beside daily weather, a day's value stands for the study's day of the same date, just as that weather does.
   So it does if the two days differ only by summer time: by its stated zone, or by their being the same in winter.
   A day of another zone keeps its own hours. #}
{% macro hourly_means(records, settings, value) -%}
with weather as (
    select coalesce(min(step_s), 0) >= 86400 as has_daily_weather from {{ ref('int_site_steps') }}
),

days as (
    select
        *,
        day - to_seconds(hour_offset_s) as day_start,
        abs(epoch(time - day_start)) as apart_s
    from {{ records }}, {{ ref('int_days') }}
    where {{ value }} is not null
),

intervals as (
    select
        source,
        {{ value }},
        apart_s < 2 * 3600 and (is_in_zone_of_days is true or least_apart_s < 3600) as is_same_zone,
        day is not null and (has_daily_weather or is_same_zone) as is_by_date,
        if(is_by_date, day_start, time) as start,
        start + to_seconds(if(is_by_date, 86400, step_s)) as finish
    from days
    join (select source, min(apart_s) as least_apart_s from days group by all) using (source)
    join {{ settings }} using (source)
    cross join weather
),

parts as (
    select *, unnest(range(date_trunc('hour', start), finish, interval 1 hour)) as hour from intervals
)

select source, hour, {{ exact_sum(value ~ ' * overlap_s / 3600') }} / (sum(overlap_s) / 3600) as {{ value }}
from (select *, epoch(least(finish, hour + interval 1 hour) - greatest(start, hour))::integer as overlap_s from parts)
group by all
having sum(overlap_s) >= 3600
{%- endmacro %}

{# The mean of such hours in every step of a real scenario set that they cover whole. #}
{% macro step_means(hours, settings, value, name) -%}
with spans as (
    select source, settings.repeat_year, min(hour) as first_hour, max(hour) as last_hour
    from {{ hours }}
    join {{ settings }} as settings using (source)
    group by all
),

steps as (
    select *, local_time - to_seconds(hour_offset_s) as start
    from {{ ref('int_observed_steps') }}, {{ ref('int_days') }}
    where scenario is not null
),

wanted as (
    select spans.*, scenario_set, scenario, step_hours, unnest(range(start, start + to_hours(step_hours), interval 1 hour)) as hour
    from steps, spans
),

matched as (
    select * replace (if(repeat_year, {{ repeated_hour('hour', 'first_hour', 'last_hour') }}, hour) as hour) from wanted
)

select source, scenario_set, scenario, {{ exact_sum(value) }} / step_hours as {{ name }}
from matched
join {{ hours }} using (source, hour)
group by source, scenario_set, scenario, step_hours
having count(*) = step_hours
{%- endmacro %}
