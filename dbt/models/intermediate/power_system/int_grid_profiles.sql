-- Each offered plan's mean output in each block, over history. NULL where one of its sites has no value.
with plans as (
    select expansion, frontier, point, utc_offset_h, site_id, tranche, capacity_mw
    from {{ source('lake', 'grid_offers') }}
    join {{ ref('int_plan_tranches') }} using (frontier, point)
    union all
    -- What a link curtails is averaged as one more site is, and taken off.
    select expansion, frontier, point, utc_offset_h, frontier, -1 - point, -link_mw
    from {{ source('lake', 'grid_offers') }}
    where link_mw is not null
),

hours as (
    select site_id, tranche, billionths, hour from {{ ref('int_grid_site_hours') }} where not is_held_out
    union all
    select frontier, -1 - point, round(1e9 * curtailed_mw / link_mw), hour
    from {{ ref('int_grid_plan_hours') }}
    where link_mw is not null and not is_held_out
),

clock as (
    select
        expansion,
        site_id,
        tranche,
        month(hour + to_seconds(utc_offset_h * 3600)) as month,
        (hour(hour) + utc_offset_h + 24) % 24 as local_h,
        sum(billionths) as billionths,
        count(*) as hours
    from hours
    join (select distinct expansion, site_id, tranche, utc_offset_h from plans) using (site_id, tranche)
    group by all
),

blocks as (
    select distinct expansion, block, season, start_h, length_h from {{ ref('int_grid_slices') }}
),

sites as (
    select expansion, site_id, tranche, block, sum(overlap_h * billionths) / sum(overlap_h * hours) / 1e9 as capacity_factor
    from (
        select *, least(local_h + 1 + days.shift_h, start_h + length_h) - greatest(local_h + days.shift_h, start_h) as overlap_h
        from clock
        join {{ source('lake', 'grid_months') }} using (expansion, month)
        join blocks using (expansion, season)
        cross join (values (-24), (0), (24)) as days (shift_h)
    )
    where overlap_h > 1e-6
    group by all
)

select
    expansion,
    frontier,
    point,
    block,
    if(count(capacity_factor) = count(*), sum(capacity_mw * round(capacity_factor, 9) order by site_id, tranche), null) as output_mw
from plans
join blocks using (expansion)
left join sites using (expansion, site_id, tranche, block)
group by all
