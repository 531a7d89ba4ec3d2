select expansion, process, block, round(sum(weight * coalesce(capacity_factor, 1) order by slice), 12) as capacity_factor
from (select distinct expansion, process from {{ source('lake', 'grid_availability') }})
join {{ ref('int_grid_slices') }} using (expansion)
left join {{ source('lake', 'grid_availability') }} using (expansion, process, slice)
group by all
