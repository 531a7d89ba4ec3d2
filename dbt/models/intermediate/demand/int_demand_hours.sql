with parts as (
    select
        source,
        power_mw,
        time as start,
        time + to_seconds(step_s) as finish,
        unnest(range(date_trunc('hour', time), time + to_seconds(step_s), interval 1 hour)) as hour
    from {{ source('lake', 'demand') }}
    where power_mw is not null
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
