select run_id, step, name, started_at, seconds, status, fingerprint, seed, version, is_current
from {{ source('lake', 'runs') }}
order by run_id
