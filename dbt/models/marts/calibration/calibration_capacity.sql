select calibration, latitude, longitude, share, true_share, cluster
from {{ source('lake', 'calibration_cells') }}
order by all
