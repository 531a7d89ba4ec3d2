{{ config(alias='changes') }}

select case_name, key, value, try_cast(value as double) as number
from {{ source('lake', 'case_changes') }}
order by case_name, key
