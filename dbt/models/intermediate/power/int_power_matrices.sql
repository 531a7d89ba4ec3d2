with formula_cells as (
    select
        technologies.technology_key,
        responses.*,
        height_step * responses.height_step_m as height_m,
        period::double as period_s
    from {{ ref('int_technologies') }} as technologies
    join {{ ref('device_wave_responses') }} as responses using (device),
        generate_series(1, round(responses.max_height_m / responses.height_step_m)::integer) as heights (height_step),
        generate_series(responses.min_period_s::integer, responses.max_period_s::integer) as periods (period)
    where technologies.technology not in (select technology from {{ source('lake', 'power_matrices') }})
)

-- Wave energy grows with height squared, and the device resonates at one period. It stops in steep seas.
select
    technology_key,
    height_m,
    period_s,
    case
        when height_m / (9.81 * period_s ** 2 / (2 * pi())) > max_steepness then 0
        else round(least(1, gain_per_m2 * height_m ** 2 * exp(-0.5 * (ln(period_s / best_period_s) / log_period_width) ** 2)), 4)
    end as output_pu
from formula_cells

union all

select
    technologies.technology_key,
    cells.height_m,
    cells.period_s,
    least(1, coalesce(cells.output_pu, cells.power_kw / 1000 / technologies.rated_mw)) as output_pu
from {{ ref('int_technologies') }} as technologies
join {{ source('lake', 'power_matrices') }} as cells using (technology)
