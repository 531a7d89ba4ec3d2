-- Each range is wide enough for any real plant, and too narrow to hold both a usual cost and a thousandth of it,
-- or a thousand times it. A cost of zero is meant.
with technologies as (
    select 'costs' as check_name, technology as subject, 'the technology' as noun, *
    from {{ ref('int_technologies') }}
),

stores as (
    select 'store_costs' as check_name, frontier as subject, 'the store of' as noun, *
    from {{ source('lake', 'store_settings') }}
),

backups as (
    select 'store_costs' as check_name, frontier as subject, 'the backup plant of' as noun, *
    from {{ source('lake', 'backup_settings') }}
),

sites as (
    select 'site_costs' as check_name, source as subject, 'a site of' as noun, own.*
    from {{ source('lake', 'listed_sites') }} as own
),

costs (check_name, subject, noun, cost_name, usd, unit, least_usd, most_usd) as (
    select check_name, subject, noun, 'capital cost', capex_usd_per_kw, 'a kW', 50, 100000 from technologies
    union all
    select check_name, subject, noun, 'export cost', export_capex_usd_per_kw, 'a kW', 10, 20000 from technologies
    union all
    select check_name, subject, noun, 'operating cost', opex_usd_per_kw_year, 'a kW and year', 1, 4000 from technologies
    union all
    select check_name, subject, noun, 'yearly cost', annual_cost_usd / rated_mw / 1000, 'a kW', 8, 15000 from technologies
    union all
    select check_name, subject, noun, 'yearly cost', annual_cost_usd / rated_mw / 1000, 'a kW', 8, 15000 from sites
    union all
    select check_name, subject, noun, 'capital cost', capex_usd_per_kw, 'a kW', 10, 20000 from stores
    union all
    select check_name, subject, noun, 'capital cost', capex_usd_per_kwh, 'a kWh', if(device = 'battery', 1, 0.05), 10000 from stores
    union all
    select check_name, subject, noun, 'yearly cost', annual_cost_usd_per_mw, 'a MW', 1000, 2000000 from stores
    union all
    select check_name, subject, noun, 'yearly cost', annual_cost_usd_per_charge_mw, 'a MW', 1000, 2000000 from stores
    union all
    select check_name, subject, noun, 'yearly cost', annual_cost_usd_per_mw, 'a MW', 2000, 2000000 from backups
    union all
    select check_name, subject, noun, 'running cost', usd_per_mwh, 'a MWh', 2, 100000 from backups
    union all
    -- A cavern of hydrogen does cost a thousandth of a battery.
    select check_name, subject, noun, 'yearly cost', annual_cost_usd_per_mwh, 'a MWh', if(device = 'battery', 500, 5), 1000000
    from stores
),

worst as (
    select *, greatest(least_usd / usd, usd / most_usd) as excess
    from costs
    where usd > 0
    qualify row_number() over (partition by check_name, subject order by excess desc, cost_name, unit) = 1
)

select
    check_name,
    subject,
    excess <= 1 as passed,
    if(
        passed,
        printf('The costs of %s ''%s'' are of a usual size.', if(check_name = 'site_costs', 'the sites of', noun), subject),
        printf(
            'The %s of %s ''%s'' is $%s %s, and real ones lie between $%s and $%,d. '
            || 'Check its unit: W, kW and MW are each a thousand times the last.',
            cost_name,
            noun,
            subject,
            if(usd < 1000, printf('%.3g', usd), format('{:,.0f}', usd)),
            unit,
            if(least_usd < 1, least_usd::double::varchar, format('{:,}', least_usd::integer)),
            most_usd
        )
    ) as message
from worst
