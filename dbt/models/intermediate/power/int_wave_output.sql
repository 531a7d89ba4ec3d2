{{ config(materialized='view') }}

-- All matrices and their axes end to end, in one row. A join would copy a whole matrix for every day.
with matrices as (
    select
        (select list(bin order by position) from {{ ref('int_wave_bins') }}) as bins,
        (select list(output_pu order by position) from {{ ref('int_wave_cells') }}) as cells_pu
),

axes as (
    select
        technology_key,
        axis,
        min(thousandth) as lowest,
        max(thousandth) as highest,
        min(position) - min(thousandth) as position_of_zero
    from {{ ref('int_wave_bins') }}
    group by all
),

shapes as (
    select technology_key, min(position) as first_cell, max(period_bin) + 1 as cells_in_a_row
    from {{ ref('int_wave_cells') }}
    group by all
),

sea_states as (
    select
        sites.site_key,
        sites.is_pooled,
        sites.efficiency,
        technology_key,
        {{ stretch() }},
        heights_m,
        list_transform(list_zip(peak_periods_s, energy_periods_s, heights_m), lambda step: case matrix_period
            when 'peak' then coalesce(step[1], step[2] / energy_to_peak_period)
            else coalesce(step[2], step[1] * energy_to_peak_period)
        end) as periods_s
    from {{ ref('stg_waves') }} as waves
    join {{ ref('int_power_points') }} as sites using (series_id)
    join {{ ref('int_power_figures') }} as technologies using (technology_key)
),

-- The 0.002 keeps a tie that a 32-bit float overshoots in the lower bin.
placed as (
    select
        sea_states.* exclude (heights_m, periods_s),
        first_cell,
        cells_in_a_row,
        {% for axis, values in [('height', 'heights_m'), ('period', 'periods_s')] -%}
        list_transform({{ values }}, lambda value: {{ axis }}.position_of_zero + {{ clamp(
            'ceil(value * 1000 - 0.002)', axis ~ '.lowest', axis ~ '.highest'
        ) }}::integer) as {{ axis }}_positions,
        {% endfor %}
    from sea_states
    join shapes using (technology_key)
    join (from axes where axis = 'height') as height using (technology_key)
    join (from axes where axis = 'period') as period using (technology_key)
)

-- Keep these look-ups out of any CASE, in which DuckDB copies the matrices for each step.
select
    site_key,
    is_pooled,
    {{ stretch() }},
    list_transform(
        list_zip(height_positions, period_positions),
        lambda step: efficiency * cells_pu[first_cell + cells_in_a_row * bins[step[1]] + bins[step[2]]]
    ) as capacity_factors
from placed, matrices
