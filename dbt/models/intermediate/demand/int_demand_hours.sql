with hours as (
    {{ hourly_means(source('lake', 'demand'), source('lake', 'demand_settings'), 'power_mw') }}
),

means as (
    select source, {{ exact_sum('power_mw') }} / count(*) as mean_mw from hours group by all
)

select source, hour, power_mw * coalesce(settings.annual_energy_mwh / (8766 * nullif(means.mean_mw, 0)), 1) as power_mw
from hours
join means using (source)
join {{ source('lake', 'demand_settings') }} as settings using (source)
