select calibration, parameter, value, std
from {{ source('lake', 'calibration_parameters') }}
order by all
