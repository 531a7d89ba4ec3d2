-- Each curve as a straight line in each bin of 0.01 m/s, so that a speed's segment is found by its number.
with points as (
    select
        technologies.technology_key,
        technologies.cut_out_m_s,
        curves.wind_speed_m_s,
        coalesce(curves.output_pu, curves.power_kw / 1000 / technologies.rated_mw) as output_pu
    from {{ ref('int_technologies') }} as technologies
    join {{ source('lake', 'power_curves') }} as curves using (technology)
    union all
    select technologies.technology_key, technologies.cut_out_m_s, curves.wind_speed_m_s, curves.output_pu
    from {{ ref('int_technologies') }} as technologies
    join {{ ref('device_power_curves') }} as curves using (device)
    where technologies.technology not in (select technology from {{ source('lake', 'power_curves') }})
),

segments as (
    select
        *,
        -- The last point's output holds as far as the cut-out.
        coalesce(lead(wind_speed_m_s) over curve, cut_out_m_s + 0.02) as to_m_s,
        coalesce((lead(output_pu) over curve - output_pu) / (lead(wind_speed_m_s) over curve - wind_speed_m_s), 0)
            as slope_pu_s_m
    from points
    window curve as (partition by technology_key order by wind_speed_m_s)
),

on_curve as (
    select
        technology_key,
        unnest(range(round(wind_speed_m_s * 100)::integer, round(to_m_s * 100)::integer))::integer as speed_bin,
        output_pu - slope_pu_s_m * wind_speed_m_s as intercept_pu,
        slope_pu_s_m
    from segments
),

-- Every bin has a row, as far as the cut-out. That of -1 gives nothing, and stands for a turbine at rest.
every_bin as (
    select technology_key, unnest(range(-1, {{ speed_bin('cut_out_m_s') }} + 2))::integer as speed_bin
    from (select distinct technology_key, cut_out_m_s from points)
)

select
    technology_key,
    speed_bin,
    row_number() over (order by technology_key, speed_bin)::integer as position,
    coalesce(intercept_pu, 0) as intercept_pu,
    coalesce(slope_pu_s_m, 0) as slope_pu_s_m
from every_bin
left join on_curve using (technology_key, speed_bin)
