select
    null::varchar as calibration,
    null::double as latitude,
    null::double as longitude,
    null::double as share
where false
