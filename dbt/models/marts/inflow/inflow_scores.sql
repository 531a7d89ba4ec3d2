select
    forecast,
    method,
    plant,
    lead_weeks,
    round(avg(abs(forecast_m3_s / observed_m3_s - 1)) filter (observed_m3_s > 0), 9) as mape,
    round(1 - avg((forecast_m3_s - observed_m3_s) ** 2) / nullif(round(var_pop(observed_m3_s), 12), 0), 9) as nse,
    count(*)::integer as weeks
from {{ ref('inflow_forecasts') }}
where observed_m3_s is not null
group by all
order by all
