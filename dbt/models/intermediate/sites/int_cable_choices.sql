with choices as (
    select
        points.point_key,
        technologies.farm_mw,
        technologies.cable_charge_rate,
        technologies.grid_frequency_hz,
        technologies.lost_energy_usd_per_mwh,
        points.distance_to_shore_km as km,
        cables.*
    from {{ ref('int_candidates') }} as points
    join {{ ref('int_technologies') }} as technologies using (technology_key)
    join {{ source('lake', 'cables') }} as cables on cables.technology = points.technology
)

from ({{ cheapest_cables('choices', 'point_key') }})
