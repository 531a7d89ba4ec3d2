with pairs as (
    select sets.scenario_set, real.scenario_set as compared_with
    from {{ ref('scenario_sets') }} as sets, {{ ref('scenario_sets') }} as real
    where real.scenario_set in ('history', 'holdout') and sets.scenario_set != real.scenario_set and sets.step_hours = 24
),

site_means as (
    select scenario_set, site_id, sum(mean_capacity_factor * scenarios) / sum(scenarios) as mean_pu
    from {{ ref('scenario_monthly_means') }}
    group by all
),

site_mean_errors as (
    select
        pairs.scenario_set,
        pairs.compared_with,
        max(abs(ours.mean_pu - real.mean_pu)) as site_mean_max_error,
        avg(ours.mean_pu - real.mean_pu) as site_mean_bias
    from pairs
    join site_means as ours using (scenario_set)
    join site_means as real on real.scenario_set = pairs.compared_with and real.site_id = ours.site_id
    group by all
),

monthly_errors as (
    select pairs.scenario_set, pairs.compared_with, max(abs(ours.mean_capacity_factor - real.mean_capacity_factor))
        as monthly_mean_max_error
    from pairs
    join {{ ref('scenario_monthly_means') }} as ours using (scenario_set)
    join {{ ref('scenario_monthly_means') }} as real
        on real.scenario_set = pairs.compared_with and real.site_id = ours.site_id and real.month = ours.month
    group by all
),

days as (
    select
        scenario_set,
        fleet.output_pu,
        fleet.output_pu < quantile_cont(fleet.output_pu, 0.1) over (partition by scenario_set) as is_low,
        -- Real days on either side of a gap are not neighbours.
        case
            when coalesce(steps.time - lag(steps.time) over in_order = interval 1 day, steps.time is null)
                then lag(fleet.output_pu) over in_order
        end as before_pu,
        quantile_cont(fleet.output_pu, 0.1) over (partition by scenario_set) as low_pu
    from {{ ref('scenario_fleet_output') }} as fleet
    join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
    window in_order as (partition by scenario_set order by scenario)
),

persistence as (
    select
        scenario_set,
        nullif(corr(output_pu, before_pu), 'nan') as autocorrelation,
        count(*) filter (is_low) / nullif(count(*) filter (is_low and coalesce(before_pu >= low_pu, true)), 0) as spell_days
    from days
    group by all
),

wide as (
    select
        pairs.*,
        site_mean_max_error,
        site_mean_bias,
        monthly_mean_max_error,
        ours.autocorrelation as lag1_autocorrelation,
        ours.autocorrelation - real.autocorrelation as lag1_autocorrelation_error,
        ours.spell_days as low_spell_days,
        ours.spell_days / real.spell_days - 1 as low_spell_error
    from pairs
    left join site_mean_errors using (scenario_set, compared_with)
    left join monthly_errors using (scenario_set, compared_with)
    left join persistence as ours using (scenario_set)
    left join persistence as real on real.scenario_set = pairs.compared_with
)

select scenario_set, compared_with, metric, round(value, 9) as value
from (unpivot wide on columns(* exclude (scenario_set, compared_with)) into name metric value value)

union all

select scenario_set, compared_with, metric, value from {{ source('lake', 'array_scores') }} where value is not null

order by all
