with stores as (
    select stores.*, prices.dollar_year as study_year, coalesce(prices.factor, 1) as factor,
        {{ annuity('discount_rate', 'life_years') }} as charge_rate
    from {{ ref('storage_devices') }} as stores
    left join {{ ref('int_price_factors') }} as prices on prices.year = stores.dollar_year
)

select
    device,
    round(1000 * factor * (charge_rate * capex_usd_per_kw + opex_usd_per_kw_year), 2) as annual_cost_usd_per_mw,
    round(1000 * factor * (charge_rate * capex_usd_per_kwh + opex_usd_per_kwh_year), 2) as annual_cost_usd_per_mwh,
    efficiency,
    coalesce(study_year, dollar_year) as dollar_year
from stores
