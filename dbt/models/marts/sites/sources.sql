with series as (
    select source, min(first_time) as first_time, max(last_time) as last_time, max(step_s) as step_s
    from {{ source('lake', 'series') }}
    group by all
)

select source, dataset, is_simulated, first_time, last_time, step_s, time_stamp, licence, citation
from {{ source('lake', 'sources') }}
left join series using (source)
order by source
