-- The study's own figures are in its dollars already. A device's are converted to them.
-- A built-in store that no frontier uses has a row too.
with stores as (
    from {{ source('lake', 'store_settings') }}
    union all by name
    select device from {{ ref('storage_devices') }} anti join {{ source('lake', 'store_settings') }} using (device)
),

figures as (
    select
        stores.frontier,
        stores.part,
        stores.part_number,
        stores.device,
        stores.annual_cost_usd_per_mw as stated_usd_per_mw,
        stores.annual_cost_usd_per_mwh as stated_usd_per_mwh,
        stores.annual_cost_usd_per_charge_mw as stated_usd_per_charge_mw,
        coalesce(stores.efficiency, devices.efficiency) as efficiency,
        coalesce(stores.discharge_efficiency, devices.discharge_efficiency, 1) as discharge_efficiency,
        coalesce(stores.loss_per_hour, 0) as loss_per_hour,
        coalesce(stores.cyclic, devices.cyclic, false) as cyclic,
        coalesce(prices.factor, 1) as price_factor,
        coalesce(stores.capex_factor, 1) as capex_factor,
        coalesce(stores.capex_usd_per_kw, price_factor * devices.capex_usd_per_kw) as capex_usd_per_kw,
        coalesce(stores.capex_usd_per_kwh, price_factor * devices.capex_usd_per_kwh) as capex_usd_per_kwh,
        price_factor * devices.capex_usd_per_charge_kw as capex_usd_per_charge_kw,
        price_factor * devices.opex_usd_per_charge_kw_year as opex_usd_per_charge_kw_year,
        price_factor * devices.opex_usd_per_kw_year as opex_usd_per_kw_year,
        price_factor * devices.opex_usd_per_kwh_year as opex_usd_per_kwh_year,
        {{ annuity('devices.discount_rate', 'devices.life_years') }} as kw_rate,
        {{ annuity('devices.discount_rate', 'devices.energy_life_years') }} as kwh_rate,
        {{ annuity('devices.discount_rate', 'devices.charge_life_years') }} as charge_kw_rate,
        coalesce(stores.annual_cost_usd_per_mw, stores.capex_usd_per_kw) is null
            or coalesce(stores.annual_cost_usd_per_mwh, stores.capex_usd_per_kwh) is null as takes_capex,
        coalesce(prices.dollar_year, devices.dollar_year) as device_year
    from stores
    left join {{ ref('storage_devices') }} as devices using (device)
    left join {{ ref('int_price_factors') }} as prices on prices.year = devices.dollar_year
)

select
    device,
    {%- for size, k_size in (('mw', 'kw'), ('mwh', 'kwh'), ('charge_mw', 'charge_kw')) %}
    coalesce(
        stated_usd_per_{{ size }},
        round(1000 * (capex_factor * {{ k_size }}_rate * capex_usd_per_{{ k_size }} + opex_usd_per_{{ k_size }}_year), 2)
    ) as annual_cost_usd_per_{{ size }},
    {%- endfor %}
    efficiency,
    discharge_efficiency,
    loss_per_hour,
    cyclic,
    if(takes_capex, device_year, (select dollar_year from {{ source('lake', 'study') }})) as dollar_year,
    frontier,
    part,
    part_number
from figures
