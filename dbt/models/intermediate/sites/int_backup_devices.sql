-- The study's own figures are in its dollars already. A device's are converted to them.
with figures as (
    select
        own.*,
        coalesce(prices.factor, 1) as price_factor,
        {{ annuity('devices.discount_rate', 'devices.life_years') }} as charge_rate,
        1000 * price_factor * (charge_rate * devices.capex_usd_per_kw + devices.opex_usd_per_kw_year) as device_usd_per_mw,
        price_factor * (devices.fuel_usd_per_mwh / devices.efficiency + devices.opex_usd_per_mwh) as device_usd_per_mwh,
        devices.fuel_co2_t_per_mwh / devices.efficiency as device_co2_t_per_mwh,
        coalesce(prices.dollar_year, devices.dollar_year) as device_year
    from {{ source('lake', 'backup_settings') }} as own
    left join {{ ref('backup_devices') }} as devices using (device)
    left join {{ ref('int_price_factors') }} as prices on prices.year = devices.dollar_year
)

select
    frontier,
    part,
    part_number,
    device,
    coalesce(annual_cost_usd_per_mw, round(device_usd_per_mw, 2)) as annual_cost_usd_per_mw,
    coalesce(usd_per_mwh, round(device_usd_per_mwh, 2)) as usd_per_mwh,
    coalesce(co2_t_per_mwh, round(device_co2_t_per_mwh, 4)) as co2_t_per_mwh,
    if(
        figures.annual_cost_usd_per_mw is null or figures.usd_per_mwh is null,
        device_year,
        (select dollar_year from {{ source('lake', 'study') }})
    ) as dollar_year
from figures
