select
    null::varchar as calibration,
    null::varchar as method,
    null::double as r2,
    null::double as mae,
    null::double as mad,
    null::double as allocation_error
where false
