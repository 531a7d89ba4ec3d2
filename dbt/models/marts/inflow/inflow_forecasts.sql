select
    forecast,
    predicted.method,
    plant,
    predicted.lead_weeks,
    week,
    predicted.flow_m3_s as forecast_m3_s,
    observed.flow_m3_s as observed_m3_s
from {{ source('lake', 'predicted_inflow') }} as predicted
left join {{ ref('weekly_inflow') }} as observed using (forecast, plant, week)
order by all
