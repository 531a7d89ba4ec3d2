{{ config(materialized='view') }}

with sea_states as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.efficiency,
        technology_key,
        waves.time,
        waves.height_m,
        case technologies.matrix_period
            when 'peak' then coalesce(waves.peak_period_s, waves.energy_period_s / technologies.energy_to_peak_period)
            else coalesce(waves.energy_period_s, waves.peak_period_s * technologies.energy_to_peak_period)
        end as period_s
    from {{ ref('stg_waves') }} as waves
    join {{ ref('int_power_points') }} as sites using (series_id)
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
)

-- The 0.002 keeps a tie that a 32-bit float overshoots in the lower bin.
select
    sea_states.site_key,
    sea_states.is_pooled,
    sea_states.time,
    case
        when sea_states.height_m is not null and sea_states.period_s is not null
            then sea_states.efficiency * coalesce(cells.output_pu, 0)
    end as capacity_factor
from sea_states
left join (select * from {{ ref('int_wave_bins') }} where axis = 'height') as heights
    on heights.technology_key = sea_states.technology_key
    and heights.thousandth = ceil(sea_states.height_m * 1000 - 0.002)::integer
left join (select * from {{ ref('int_wave_bins') }} where axis = 'period') as periods
    on periods.technology_key = sea_states.technology_key
    and periods.thousandth = ceil(sea_states.period_s * 1000 - 0.002)::integer
left join {{ ref('int_power_matrices') }} as cells
    on cells.technology_key = sea_states.technology_key
    and cells.height_m = heights.centre
    and cells.period_s = periods.centre
