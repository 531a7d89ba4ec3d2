{{ config(materialized='view') }}

with points as (
    select * from {{ ref('int_power_points') }} where kind = 'current'
),

{% for name, rule in [('direct', 'partner_id is null'), ('daily', 'partner_id is not null')] -%}
{{ name }} as (
    select point_key, time, speed_m_s
    from {{ ref('stg_currents') }}
    join (select * from points where {{ rule }} and below_weight is null) as single using (series_id)

    union all

    select point_key, time, if(count(speed_m_s) = 2, sum(weight * speed_m_s), null) as speed_m_s
    from {{ ref('stg_currents') }}
    join (
        select point_key, unnest([above_id, below_id]) as series_id, unnest([1 - below_weight, below_weight]) as weight
        from points
        where {{ rule }} and below_weight is not null
    ) as pairs using (series_id)
    group by point_key, time
),

{% endfor -%}

-- A fine daily field takes its shape within the day from a coarse one, and keeps its own daily mean.
shapes as (
    select
        series_id as partner_id,
        time,
        if(speed_m_s = 0 and avg(speed_m_s) over day = 0, 1, speed_m_s / avg(speed_m_s) over day) as shape
    from {{ ref('stg_currents') }}
    where series_id in (select partner_id from points where partner_id is not null)
    window day as (partition by series_id, time::date)
)

select point_key, time, speed_m_s from direct

union all

select point_key, shapes.time, days.speed_m_s * shapes.shape as speed_m_s
from (select point_key, time::date as day, avg(speed_m_s) as speed_m_s from daily group by all) as days
join points using (point_key)
join shapes on shapes.partner_id = points.partner_id and shapes.time::date = days.day
