select forecast, station as plant, week, rate as flow_m3_s, is_held_out
from {{ ref('int_hydrology_weeks') }}
where quantity = 'flow'
order by all
