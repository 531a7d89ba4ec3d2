select
    null::varchar as forecast,
    null::varchar as method,
    null::varchar as plant,
    null::integer as lead_weeks,
    null::double as mape,
    null::double as nse
where false
