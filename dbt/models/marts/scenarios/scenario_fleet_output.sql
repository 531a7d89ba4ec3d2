-- The fleet on which time is scored has the same megawatts of each technology, spread evenly over its sites.
with weights as (
    select
        site_id,
        1 / count(*) over (partition by technology) / count(distinct technology) over () as weight
    from {{ ref('int_feasible_sites') }}
)

select scenario_set, scenario, sum({{ billionths('weight * capacity_factor') }}) / 1e9 as output_pu
from {{ ref('scenarios') }}
join weights using (site_id)
group by all
order by scenario_set, scenario
