select run_id, step, name, note
from {{ source('lake', 'notes') }}
order by run_id, note
