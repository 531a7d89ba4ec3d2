with points as (
    select
        case_name,
        frontier,
        point,
        frontiers.risk,
        frontiers.tail,
        points.label,
        points.capacity_mw is not null as has_plan,
        points.capacity_mw,
        points.annual_cost_usd,
        points.lcoe_usd_per_mwh,
        -- A demand's cost is that of all its parts, over the energy that it is served.
        if(points.share_met_target is null, points.lcoe_usd_per_mwh, supply.cost_usd_per_mwh_served) as cost_usd_per_mwh,
        points.mean_mw,
        points.cvar_mw,
        points.objective_mw,
        points.share_met,
        points.share_met_target,
        case when json_exists(frontiers.settings, '$.lcoe_limits_usd_per_mwh')
            then points.lcoe_limit_usd_per_mwh
        end as stated_limit_usd_per_mwh,
        coalesce(points.share_met_target, stated_limit_usd_per_mwh) as target,
        greatest(points.gap, 1e-6) as gap,
        row_number() over (partition by case_name, frontier, points.label order by point) as rank,
        count(*) over (partition by case_name, frontier, points.label) as ranks
    from {{ source('lake', 'case_frontier_points') }} as points
    join {{ source('lake', 'case_frontiers') }} as frontiers using (case_name, frontier)
    left join {{ source('lake', 'case_frontier_supply') }} as supply using (case_name, frontier, point, scenario_set)
)

-- A point's counterpart in the base answers the same question. If it has a target, that is the same, unless each
-- frontier has only the one. If not, it has the same label, and the same place among as many.
-- The turning points of two critical lines have nothing to do with each other.
select points.* exclude (rank, ranks, label, risk, target), base.point as base_point
from points
left join (from points where case_name = 'base' and label is distinct from 'turning_point') as base
    on base.frontier = points.frontier
    and base.risk = points.risk
    and base.label is not distinct from points.label
    and case
        when base.target is null and points.target is null then base.ranks = points.ranks and base.rank = points.rank
        else base.target = points.target or (base.ranks = 1 and points.ranks = 1)
    end
qualify row_number() over (partition by points.case_name, points.frontier, points.point order by base.rank != points.rank, base.point) = 1
