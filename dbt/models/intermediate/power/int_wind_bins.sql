-- Each curve cut into bins of 0.01 m/s, so that finding a speed's segment is an equi-join.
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
)

select
    technology_key,
    unnest(range(round(wind_speed_m_s * 100)::integer, round(to_m_s * 100)::integer))::integer as speed_bin,
    wind_speed_m_s as from_m_s,
    output_pu as from_pu,
    slope_pu_s_m
from segments
