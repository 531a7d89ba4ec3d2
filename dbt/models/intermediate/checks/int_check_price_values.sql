-- Day-ahead markets seldom allow a price outside these limits, and codes for a missing value, such as -999, lie there.
-- A wrong unit moves the usual price a hundred or a thousand times.
with prices as (
    select *, price_usd_per_mwh not between -900 and 9500 as is_extreme
    from {{ source('lake', 'prices') }}
    where price_usd_per_mwh is not null
),

sources as (
    select
        source,
        median(abs(price_usd_per_mwh)) filter (price_usd_per_mwh != 0) as usual_usd_per_mwh,
        count(*) filter (is_extreme) as extreme_steps,
        arg_min(price_usd_per_mwh, time) filter (is_extreme) as first_usd_per_mwh,
        arg_min(place, time) filter (is_extreme) as first_place
    from prices
    group by source
)

select
    'price_values' as check_name,
    source as subject,
    coalesce(usual_usd_per_mwh between 2 and 1500, true) and extreme_steps = 0 as passed,
    case
        when passed then printf('The prices of ''%s'' are of a usual size.', source)
        when usual_usd_per_mwh not between 2 and 1500 then printf(
            'The usual price of ''%s'' is $%.5g a MWh. Check its unit and its currency; `scale` corrects them.',
            source, usual_usd_per_mwh
        )
        else printf(
            'The price of ''%s'' is %.6g dollars a MWh at %s, and is so far out in %d step%s in all. If that stands for a gap, '
            || 'list the value, as the file has it, under `missing_values`.',
            source, first_usd_per_mwh, first_place, extreme_steps, if(extreme_steps > 1, 's', '')
        )
    end as message
from sources
