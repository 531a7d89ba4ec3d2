select
    frontier,
    device,
    annual_cost_usd_per_mw,
    annual_cost_usd_per_mwh,
    efficiency,
    dollar_year,
    part,
    part_number,
    annual_cost_usd_per_charge_mw,
    discharge_efficiency,
    loss_per_hour,
    cyclic
from {{ ref('int_storage_devices') }}
where frontier is not null
order by frontier, part_number
