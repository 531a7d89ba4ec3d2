select
    notes.run_id,
    notes.step,
    notes.name,
    notes.note,
    code,
    notes.subject,
    codes.level,
    code in (select accepted.code from {{ source('lake', 'accepted_codes') }} as accepted) as is_accepted
from {{ source('lake', 'notes') }} as notes
left join {{ ref('note_codes') }} as codes using (code)
order by run_id, note
