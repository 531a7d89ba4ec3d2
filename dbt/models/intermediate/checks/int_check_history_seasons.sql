-- Even sources can leave an uneven history: it has only the days that they share, and none that are held out.
with sites as (
    select site_key
    from {{ ref('int_feasible_sites') }}
    qualify (row_number() over (order by site_key) - 1) % ceil(count(*) over () / 25) = 0
),

checked as (
    select
        'history' as subject,
        'the set ''history''' as name,
        site_key as series,
        day as time,
        {{ daily_capacity_factor() }} as value
    from {{ ref('int_daily_output') }}
    join sites using (site_key)
    where day in (
        select local_time::date from {{ ref('int_observed_steps') }} where scenario_set = 'history' and scenario is not null
    )
),

{{ season_check('history_seasons', 'Let `period` and `holdout` leave whole years that all the sources cover.') }}
