select
    solved.frontier,
    solved.point,
    coalesce(stores.part, backups.part) as part,
    solved.part_number,
    if(stores.part is null, 'backup', 'store') as kind,
    solved.mw,
    solved.mwh,
    solved.charge_mw,
    {{ part_cost_usd('solved', 'stores', 'backups') }} as annual_cost_usd,
    {{ plan_id('solved.') }}
from {{ source('lake', 'solved_parts') }} as solved
left join {{ ref('frontier_stores') }} as stores using (frontier, part_number)
left join {{ ref('frontier_backups') }} as backups using (frontier, part_number)
order by frontier, point, part_number
