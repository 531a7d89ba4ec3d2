{{ config(alias='notes') }}

select case_name, code, subject, codes.level, message as note
from {{ source('lake', 'case_notes') }}
left join {{ ref('note_codes') }} as codes using (code)
order by all
