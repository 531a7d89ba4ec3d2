select
    frontier,
    point,
    scenario_set,
    steps.year,
    (count(*) * sets.step_hours)::integer as hours,
    {%- for part in ('demand', 'unserved', 'output', 'curtailed') %}
    {{ exact_sum(part ~ '_mw') }} * sets.step_hours as {{ part }}_mwh,
    {%- endfor %}
    1 - unserved_mwh / nullif(demand_mwh, 0) as share_met,
    (count(*) filter (unserved_mw > 1e-6 * demand_mw) * sets.step_hours)::integer as shortfall_hours,
    greatest(max(charge_mw), max(discharge_mw)) as peak_storage_mw,
    max(stored_mwh) as peak_stored_mwh
from {{ ref('frontier_dispatch') }}
join {{ ref('scenario_steps') }} as steps using (scenario_set, scenario)
join {{ ref('scenario_sets') }} as sets using (scenario_set)
group by frontier, point, scenario_set, steps.year, sets.step_hours
order by frontier, point, scenario_set, year
