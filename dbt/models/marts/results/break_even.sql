select
    null::varchar as expansion,
    null::varchar as frontier,
    null::integer as point,
    null::integer as year,
    null::double as lcoe_usd_per_mwh,
    null::double as break_even_usd_per_mwh,
    null::double as cost_reduction
where false
