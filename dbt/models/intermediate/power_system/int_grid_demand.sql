select expansion, region, commodity, period, block, round(sum(weight * demand_mw order by slice), 9) as demand_mw
from {{ source('lake', 'grid_demand') }}
join {{ ref('int_grid_slices') }} using (expansion, slice)
group by all
