select
    device,
    annual_cost_usd_per_mw,
    annual_cost_usd_per_mwh,
    efficiency,
    max(dollar_year) as dollar_year,
    coalesce(annual_cost_usd_per_charge_mw, 0) as annual_cost_usd_per_charge_mw,
    discharge_efficiency
from {{ ref('int_storage_devices') }}
where device is not null
group by all
order by all
