with samples as (
    select
        frontier,
        point,
        scenario_set,
        count(*)::integer as years,
        avg(energy_mwh order by year) as p50_mwh,
        stddev_samp(energy_mwh order by year) as std_mwh,
        min(energy_mwh) as lowest_mwh,
        arg_min(year, (energy_mwh, year)) as lowest_year
    from {{ ref('frontier_years') }}
    where energy_mwh is not null
    group by all
),

-- Generated years know no more than the real ones behind them.
known as (
    select samples.*, if(sets.method = 'history', samples.years, least(samples.years, coalesce(history.years, 0))) as real_years
    from samples
    join {{ ref('scenario_sets') }} as sets using (scenario_set)
    left join (from samples where scenario_set = 'history') as history using (frontier, point)
)

-- A further year is Student-distributed about the mean of a normal sample, with sqrt(1 + 1/n) times its deviation.
select
    frontier,
    point,
    scenario_set,
    known.years,
    p50_mwh,
    {% for level in (90, 99) -%}
    {{ clamp('p50_mwh - t%d * std_mwh * sqrt(1 + 1 / real_years)' % level, 0, 'p50_mwh') }} as p{{ level }}_mwh,
    {% endfor -%}
    std_mwh,
    lowest_mwh,
    lowest_year,
    {{ plan_id() }}
from known
asof left join {{ ref('student_t') }} as student on known.real_years >= student.years
order by frontier, point, scenario_set
