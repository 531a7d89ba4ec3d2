with plans as (
    select *, row_number() over (partition by frontier order by lcoe_limit_usd_per_mwh nulls last, point) as position
    from {{ ref('frontier_points') }}
    where capacity_mw is not null and label is distinct from 'equal_weight'
),

pairs as (
    select
        frontier,
        promised.point,
        promised.compared_with_point,
        dearer.position = cheaper.position + 1 as is_step,
        dearer.lcoe_usd_per_mwh - cheaper.lcoe_usd_per_mwh as extra_lcoe_usd_per_mwh,
        promised.gain_mw as promised_gain_mw,
        dearer.expected_cvar_mw - cheaper.expected_cvar_mw as expected_gain_mw,
        expected.gain_mw_p05 as expected_gain_mw_p05,
        expected.gain_mw_p95 as expected_gain_mw_p95,
        held_out.gain_mw as holdout_gain_mw,
        held_out.gain_mw_p05 as holdout_gain_mw_p05,
        held_out.gain_mw_p95 as holdout_gain_mw_p95,
        promised.gain_mw > 1e-8 * dearer.capacity_mw as is_gain,
        objectives.is_firm_output and dearer.objective_mw <= cheaper.bound_mw as is_within_gap
    from {{ ref('frontier_gains') }} as promised
    join {{ ref('frontiers') }} as frontiers using (frontier, scenario_set)
    left join {{ source('lake', 'expected_gain_bands') }} as expected using (frontier, point, compared_with_point)
    left join (
        select gains.* from {{ ref('frontier_gains') }} as gains
        join {{ ref('frontiers') }} as frontiers on frontiers.frontier = gains.frontier and frontiers.holdout_set = gains.scenario_set
    ) as held_out using (frontier, point, compared_with_point)
    join {{ objectives(ref('frontier_checks'), ref('frontiers')) }} as objectives using (frontier, point)
    join plans as dearer using (frontier, point)
    join (select * rename (point as compared_with_point) from plans) as cheaper using (frontier, compared_with_point)
    where dearer.position > cheaper.position
)

select
    * exclude (is_gain, is_within_gap),
    case
        when not is_gain then 'no_gain'
        when is_within_gap then 'within_gap'
        when coalesce(holdout_gain_mw, expected_gain_mw) is null then 'untested'
        when coalesce(holdout_gain_mw_p95, expected_gain_mw_p95) < 0 then 'reverses'
        when coalesce(holdout_gain_mw, expected_gain_mw) < 0 then 'unproven'
        when holdout_gain_mw_p05 > 0 or expected_gain_mw_p05 > 0 then 'real'
        else 'unproven'
    end as verdict,
    {{ plan_id() }}
from pairs
order by frontier, point, compared_with_point
