{{ config(materialized='view') }}

-- Only for the plans that have a demand or a link, and in the hours that all their sites have.
with plans as (
    select expansion, frontier, point, link_mw, site_id, tranche, capacity_mw,
        count(*) over (partition by expansion, frontier, point) as parts
    from {{ source('lake', 'grid_offers') }}
    join {{ ref('int_plan_tranches') }} using (frontier, point)
    where demand is not null or link_mw is not null
),

sites as (
    select site_id, tranche, hour, is_held_out, max(step_s) as step_s, avg(billionths) / 1e9 as capacity_factor
    from {{ ref('int_grid_site_hours') }}
    where site_id in (select site_id from plans)
    group by all
),

fleets as (
    select expansion, frontier, point, link_mw, hour, bool_or(is_held_out) as is_held_out, max(step_s) as step_s,
        {{ exact_sum('capacity_mw * capacity_factor') }} as fleet_mw
    from plans
    join sites using (site_id, tranche)
    group by expansion, frontier, point, link_mw, hour, parts
    having count(*) = parts
)

select * exclude (fleet_mw), least(fleet_mw, link_mw) as output_mw, fleet_mw - output_mw as curtailed_mw
from fleets
