-- Installed capacity on each day of production, by the cell whose wind it meets where that is known.
with days as (
    select calibration, unnest(range(min(time)::date - 1, max(time)::date + 33, interval 1 day))::date as day
    from {{ source('lake', 'calibration_inputs') }} as inputs
    join {{ source('lake', 'production') }} as production on production.source = inputs.production
    group by calibration
),

stated as (
    select
        *,
        lag(day) over dates is null as is_first,
        lead(day) over dates as next_day,
        (lead(capacity_mw) over dates - capacity_mw) / (lead(day) over dates - day) as growth_mw_per_day
    from {{ source('lake', 'installed_capacity') }}
    window dates as (partition by calibration order by day)
)

select calibration, days.day, plants.series_id, sum(plants.capacity_mw order by plants.plant) as capacity_mw
from days
join {{ source('lake', 'plant_cells') }} as plants using (calibration)
where coalesce(days.day >= plants.start_day, true) and coalesce(days.day < plants.end_day, true)
group by all

union all

-- Linear between the dates that the study gives, and level outside them.
select calibration, days.day, null, capacity_mw + coalesce(growth_mw_per_day, 0) * greatest(0, days.day - stated.day)
from days
join stated using (calibration)
where (is_first or days.day >= stated.day) and coalesce(days.day < next_day, true)
