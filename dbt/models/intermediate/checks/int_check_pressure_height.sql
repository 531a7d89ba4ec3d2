-- Weather moves the mean pressure by a few per cent at most. 6% from the standard atmosphere is some 500 m of height.
with stored as (
    select series_id, {{ mean_of_lists('pressures_pa') }} as mean_pa
    from {{ ref('stg_wind') }}
    where series_id in (select series_id from {{ source('lake', 'series') }} where is_sea_level_pressure is not null)
    group by series_id
),

points as (
    select
        source,
        round(coalesce(mean_pa, sampled_pressure_pa)) as pressure_pa,
        case
            when is_sea_level_pressure then 0
            else coalesce(elevation_m, greatest(-depth_m, 0 * depth_m)) + coalesce(pressure_height_m, 0)
        end as height_m,
        101325 * ({{ standard_temperature_k('height_m') }} / 288.15) ** 5.25588 as standard_pa,
        abs(pressure_pa / standard_pa - 1) as error,
        station is not null as is_station
    from {{ ref('stg_series') }}
    left join stored using (series_id)
    where pressure_pa is not null
),

-- A model's mountains are smoother than the real ones, so a grid is judged by its middle point.
judged as (
    select *
    from points
    qualify row_number() over (partition by source order by error desc nulls last, pressure_pa, height_m)
        = if(is_station, 1, count(error) over (partition by source) // 2 + 1)
)

select
    'pressure_height' as check_name,
    source as subject,
    error <= 0.06 as passed,
    case passed
        when true then printf('The pressure of ''%s'' fits its height.', source)
        when false then printf(
            'The pressure of ''%s'' is about %.0f hPa, where %.0f m above the sea gives about %.0f. Check `elevation_m`, '
            || 'and whether the pressure is on the spot (`air_pressure`) or at sea level (`sea_level_pressure`).',
            source, pressure_pa / 100, height_m, standard_pa / 100
        )
        else printf('The height of ''%s'' is not known, so its pressure is not checked. `elevation_m` gives it.', source)
    end as message
from judged
