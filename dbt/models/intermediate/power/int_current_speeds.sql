{{ config(materialized='view') }}

-- Ingest cuts all depths of a point into the same stretches, and lets none cross a midnight of UTC.
with points as (
    select * from {{ ref('int_power_points') }} where kind = 'current'
),

currents as not materialized (
    select *, ({{ step_time(0) }})::date as utc_day from {{ ref('stg_currents') }}
),

{% for name, rule in [('direct', 'partner_id is null'), ('daily', 'partner_id is not null')] -%}
{{ name }} as (
    select point_key, utc_day, {{ stretch() }}, speeds_m_s
    from currents
    join (select * from points where {{ rule }} and below_weight is null) as single using (series_id)

    union all

    select
        point_key,
        utc_day,
        {{ stretch() }},
        list_transform(
            list_zip(above.speeds_m_s, below.speeds_m_s),
            lambda step: (1 - below_weight) * step[1] + below_weight * step[2]
        ) as speeds_m_s
    from (
        select point_key, below_weight, currents.*
        from currents
        join (select * from points where {{ rule }} and below_weight is not null) as pairs on above_id = currents.series_id
    ) as above
    left join (
        select point_key, day, start_s, speeds_m_s
        from currents
        join (select * from points where {{ rule }} and below_weight is not null) as pairs on below_id = currents.series_id
    ) as below using (point_key, day, start_s)
),

{% endfor -%}

-- A fine daily field takes its shape within the day from a coarse one, and keeps its own daily mean.
fine_days as (
    select point_key, utc_day, {{ mean_of_lists('speeds_m_s') }} as fine_mean_m_s from daily group by all
),

coarse_days as (
    select
        * exclude (series_id),
        series_id as partner_id,
        sum(list_sum(speeds_m_s)) over same_day / sum(list_count(speeds_m_s)) over same_day as coarse_mean_m_s
    from currents
    where series_id in (select partner_id from points where partner_id is not null)
    window same_day as (partition by series_id, utc_day)
)

select point_key, {{ stretch() }}, speeds_m_s from direct

union all

select
    point_key,
    {{ stretch() }},
    list_transform(speeds_m_s, lambda speed_m_s: fine_mean_m_s * if(
        speed_m_s = 0 and coarse_mean_m_s = 0, 1, speed_m_s / coarse_mean_m_s
    )) as speeds_m_s
from fine_days
join (select point_key, partner_id from points) using (point_key)
join coarse_days using (partner_id, utc_day)
