-- For each thousandth of a metre or a second, the matrix's nearest bin: the lower on a tie, none beyond half a bin.
with centres as (
    select distinct technology_key, 'height' as axis, height_m as centre from {{ ref('int_power_matrices') }}
    union all
    select distinct technology_key, 'period' as axis, period_s as centre from {{ ref('int_power_matrices') }}
),

neighbours as (
    select
        *,
        (row_number() over along)::integer as bin,
        lag(centre) over along as below,
        lead(centre) over along as above
    from centres
    window along as (partition by technology_key, axis order by centre)
),

edges as (
    select
        *,
        coalesce(floor(500 * (below + centre) + 1e-6) + 1, ceil(500 * (3 * centre - above) - 1e-6)) as first_thousandth,
        floor(500 * coalesce(centre + above, 3 * centre - below) + 1e-6) as last_thousandth
    from neighbours
),

inside as (
    select
        technology_key,
        axis,
        unnest(generate_series(first_thousandth::integer, last_thousandth::integer))::integer as thousandth,
        bin
    from edges
),

-- The bin 0 gives nothing. One row at each end stands for all that lies beyond.
outside as (
    select technology_key, axis, unnest([min(thousandth) - 1, max(thousandth) + 1]) as thousandth, 0 as bin
    from inside
    group by technology_key, axis
)

select *, row_number() over (order by technology_key, axis, thousandth)::integer as position
from (from inside union all from outside)
