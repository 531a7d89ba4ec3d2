{{ config(schema='offing_internal') }}

with tranches as (
    select site_id, technology, tranche from {{ ref('int_tranches') }} where tranche > 0
),

seen as (
    select
        technology,
        tranche,
        {{ output_bin('free_capacity_factor') }} as output_bin,
        sum({{ billionths('capacity_factor') }}) / sum({{ billionths('free_capacity_factor') }}) as share
    from {{ ref('int_wake_scenarios') }}
    join tranches using (site_id, tranche)
    join (
        select scenario_set, scenario, site_id, capacity_factor as free_capacity_factor
        from {{ ref('int_daily_scenarios') }}
        where site_id in (select site_id from tranches)
    ) using (scenario_set, scenario, site_id)
    where scenario_set = 'history' and free_capacity_factor > 1e-8
    group by all
),

-- A bin that history lacks takes the nearest that it has.
filled as (
    select technology, tranche, bins.output_bin, arg_min(share, (abs(seen.output_bin - bins.output_bin), seen.output_bin)) as share
    from seen, (select unnest(range(51))::integer as output_bin) as bins
    group by all
)

-- A later tranche never gives more than an earlier one, although fewer sites may have it.
select
    site_id,
    tranche,
    bins.output_bin,
    min(coalesce(share, 1)) over (partition by site_id, bins.output_bin order by tranche) as share
from tranches
cross join (select unnest(range(51))::integer as output_bin) as bins
left join filled using (technology, tranche, output_bin)
