-- Each of a system's slices, with the block that it is merged into. The last block of a day runs past midnight.
with starts as (
    select expansion, slices.slice, coalesce(
        max(blocks.start_h) filter (blocks.start_h <= slices.start_h + 0.01), max(blocks.start_h), slices.start_h
    ) as block_start_h
    from {{ source('lake', 'grid_slices') }} as slices
    left join {{ source('lake', 'grid_blocks') }} as blocks using (expansion)
    group by expansion, slices.slice, slices.start_h
)

select
    expansion,
    slice,
    dense_rank() over (partition by expansion order by season_number, block_start_h) - 1 as block,
    season,
    block_start_h as start_h,
    sum(length_h) over merged as length_h,
    sum(year_share) over merged as year_share,
    year_share / sum(year_share) over merged as weight
from {{ source('lake', 'grid_slices') }}
join starts using (expansion, slice)
window merged as (partition by expansion, season_number, block_start_h)
