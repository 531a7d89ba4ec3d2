{{ config(materialized='view') }}

with parts as (
    select
        plans.frontier,
        plans.point,
        site_id,
        coalesce(tranches.tranche, 0) as tranche,
        least(plans.capacity_mw - coalesce(tranches.units_before * tranches.rated_mw, 0), tranches.units * tranches.rated_mw)
            as capacity_mw,
        plans.capacity_mw as site_mw
    from {{ source('lake', 'solved_allocations') }} as plans
    left join {{ ref('int_tranches') }} as tranches using (site_id)
)

select * exclude (site_mw) from parts where capacity_mw > 1e-12 * site_mw
