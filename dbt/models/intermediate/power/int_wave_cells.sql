-- Each matrix row by row, with zeros for the bins 0 and for any cell that it lacks.
with cells as (
    select
        technology_key,
        dense_rank() over (partition by technology_key order by height_m) as height_bin,
        dense_rank() over (partition by technology_key order by period_s) as period_bin,
        output_pu
    from {{ ref('int_power_matrices') }}
),

every_cell as (
    select technology_key, height_bin, period_bin
    from (select technology_key, max(height_bin) as heights, max(period_bin) as periods from cells group by all),
        generate_series(0, heights) as each_height (height_bin),
        generate_series(0, periods) as each_period (period_bin)
)

select
    technology_key,
    height_bin::integer as height_bin,
    period_bin::integer as period_bin,
    row_number() over (order by technology_key, height_bin, period_bin)::integer as position,
    coalesce(output_pu, 0) as output_pu
from every_cell
left join cells using (technology_key, height_bin, period_bin)
