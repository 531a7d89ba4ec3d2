{{ config(materialized='view') }}

with shares as (
    select *, row_number() over (order by technology, tranche, bin)::integer as position
    from (
        select technology, tranche, speed_bin as bin, share from {{ source('lake', 'wakes_by_speed') }}
        union all
        select technology, tranche, output_bin, share from {{ source('lake', 'wakes_by_output') }}
    )
),

tranches as (
    select site_key, tranche, position as first_position
    from {{ ref('int_tranches') }}
    join shares using (technology, tranche)
    where bin = 0
),

placed as not materialized (
    select *, list_transform(bins, lambda bin: first_position + bin) as positions
    from {{ ref('int_wake_points') }}
    join tranches using (site_key)
),

-- All shares end to end, in one row, as in int_wind_output.
points as not materialized (
    select
        placed.*,
        list_transform(
            list_zip(free_billionths, positions), lambda step: (step[1] * all_shares[step[2]])::integer
        ) as billionths
    from placed, (select list(share order by position) as all_shares from shares)
)

{{ pooled('points', 'site_key, tranche', ref('int_days')) }}
