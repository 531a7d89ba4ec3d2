-- The study's own figures are in its dollars already. A table's and a device's are converted if their year is known.
with figures as (
    select
        study.*,
        tables.capex_usd_per_kw as table_capex_usd_per_kw,
        tables.opex_usd_per_kw_year as table_opex_usd_per_kw_year,
        tables.variable_usd_per_mwh,
        tables.variable_dollar_year,
        tables.cost_source as table_source,
        {{ annuity('tables.discount_rate', 'tables.life_years') }} as table_charge_rate,
        devices.fixed_charge_rate as device_charge_rate,
        devices.cost_source as device_source,
        study.device is not null and coalesce(study.annual_cost_usd, study.capex_usd_per_kw) is null as takes_capex,
        study.device is not null and coalesce(study.annual_cost_usd, study.opex_usd_per_kw_year) is null as takes_opex,
        if(tables.capex_usd_per_kw is null, devices.capex_dollar_year, tables.capex_dollar_year) as capex_year,
        if(tables.opex_usd_per_kw_year is null, devices.opex_dollar_year, tables.opex_dollar_year) as opex_year
    from {{ source('lake', 'technologies') }} as study
    left join {{ ref('devices') }} as devices using (device)
    left join {{ source('lake', 'table_costs') }} as tables using (technology)
)

select
    technology,
    coalesce(capex_factor, 1) as capex_factor,
    coalesce(capex.factor, 1) as capex_price_factor,
    coalesce(opex.factor, 1) as opex_price_factor,
    coalesce(capex_usd_per_kw, table_capex_usd_per_kw * capex_price_factor) as capex_usd_per_kw,
    coalesce(opex_usd_per_kw_year, table_opex_usd_per_kw_year * opex_price_factor) as opex_usd_per_kw_year,
    variable_usd_per_mwh * coalesce(variable.factor, 1) as variable_usd_per_mwh,
    coalesce(fixed_charge_rate, table_charge_rate, device_charge_rate) as fixed_charge_rate,
    takes_capex,
    takes_opex,
    takes_capex and table_source is null as has_built_in_costs,
    if(takes_capex, coalesce(table_source, device_source), null) as cost_source,
    -- The years in which the sources state them, before any conversion.
    if(takes_capex, capex_year, null) as capex_source_year,
    if(takes_opex, opex_year, null) as opex_source_year,
    variable_dollar_year as variable_source_year,
    if(takes_capex, coalesce(capex.dollar_year, capex_year), (select dollar_year from {{ source('lake', 'study') }}))
        as dollar_year
from figures
left join {{ ref('int_price_factors') }} as capex on capex.year = figures.capex_year
left join {{ ref('int_price_factors') }} as opex on opex.year = figures.opex_year
left join {{ ref('int_price_factors') }} as variable on variable.year = figures.variable_dollar_year
