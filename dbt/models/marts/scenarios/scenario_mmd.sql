select scenario_set, compared_with, pair, resample, mmd
from {{ source('lake', 'mmd_resamples') }}
order by all
