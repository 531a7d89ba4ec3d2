-- The share of capacity that one storm of a class destroys: the mean over a region's places, and over the class's
-- return periods weighted by how often each comes. A curve is linear between its points and level beyond them.
with segments as (
    select
        expansion,
        curve,
        if(lag(gust_mph) over along is null, '-infinity'::double, gust_mph) as from_mph,
        coalesce(lead(gust_mph) over along, 'infinity'::double) as to_mph,
        gust_mph as point_mph,
        damage_share,
        coalesce((lead(damage_share) over along - damage_share) / (lead(gust_mph) over along - gust_mph), 0) as slope
    from {{ source('lake', 'storm_curves') }}
    window along as (partition by expansion, curve order by gust_mph)
),

storms as (
    select
        gusts.expansion,
        region,
        curve,
        storm_class,
        return_years,
        avg(damage_share + slope * greatest(0, intensity * gust_mph - point_mph) order by place) as damage_share
    from {{ source('lake', 'storm_gusts') }} as gusts
    join {{ source('lake', 'storm_classes') }} using (expansion, return_years)
    join segments on segments.expansion = gusts.expansion
        and intensity * gust_mph >= from_mph and intensity * gust_mph < to_mph
    group by all
)

select
    expansion,
    region,
    curve,
    storm_class,
    round(1 - product(1 - 1 / return_years), 12) as annual_probability,
    round(sum(damage_share / return_years) / sum(1 / return_years), 12) as damage_share
from storms
group by all
