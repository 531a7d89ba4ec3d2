select series_id, {{ each_step_time('speeds_m_s') }} as time, unnest(speeds_m_s) as speed_m_s
from {{ ref('stg_wind') }}
