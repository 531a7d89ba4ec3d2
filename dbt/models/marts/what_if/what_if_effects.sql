{{ config(alias='effects') }}

select
    points.case_name,
    points.frontier,
    points.point,
    points.base_point,
    greatest(points.gap, base.gap) as gap,
    {%- for figure, change in [
        ('annual_cost_usd', 'annual_cost_change_usd'),
        ('cost_usd_per_mwh', 'cost_change_usd_per_mwh'),
        ('cvar_mw', 'cvar_change_mw'),
        ('mean_mw', 'mean_change_mw'),
    ] %}
    points.{{ figure }},
    -- Firm output over another tail is another measure.
    case when {{ 'points.tail = base.tail' if figure == 'cvar_mw' else 'true' }}
        then {{ beyond_gap('points.' ~ figure, 'base.' ~ figure, 'greatest(points.gap, base.gap)') }}
    end as {{ change }},
    {%- endfor %}
    points.share_met,
    {{ plan_id('points.', 'points.case_name') }}
from {{ ref('int_case_points') }} as points
left join (from {{ ref('int_case_points') }} where case_name = 'base') as base
    on (base.frontier, base.point) = (points.frontier, points.base_point)
order by points.frontier, points.base_point, points.case_name, points.point
