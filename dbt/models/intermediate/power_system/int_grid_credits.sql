-- Effective load-carrying capability (Garver, 1966): the constant load that a plan lets a system add without being short
-- in more hours. The rest of the system is firm, and just large enough to be short in the hours that the study allows.
-- So it is how far the plan lowers the highest load that is left once those hours are set aside.
with output as (
    select expansion, frontier, point, demand, loss_of_load_h_per_year, hour, step_s, output_mw
    from {{ ref('int_grid_plan_hours') }}
    join {{ source('lake', 'grid_offers') }} using (expansion, frontier, point)
    where demand is not null
),

spans as (
    select source as demand, settings.repeat_year, min(hour) as first_hour, max(hour) as last_hour
    from {{ ref('int_demand_hours') }}
    join {{ source('lake', 'demand_settings') }} as settings using (source)
    where source not in (select source from {{ source('lake', 'demand') }} where step_s > 3600)
    group by all
),

moved as (
    select
        *,
        if(repeat_year, {{ repeated_hour('hour', 'first_hour', 'last_hour') }}, hour) as demand_hour,
        count(*) over (partition by expansion, frontier, point) as weather_hours
    from output
    join spans using (demand)
),

ranked as (
    select
        moved.*,
        power_mw,
        floor(loss_of_load_h_per_year * count(*) over plan / 8760 + 1e-9) as short_hours,
        row_number() over (plan order by power_mw desc) as rank_without,
        row_number() over (plan order by power_mw - output_mw desc) as rank_with
    from moved
    join {{ ref('int_demand_hours') }} as demands on demands.source = moved.demand and demands.hour = moved.demand_hour
    window plan as (partition by expansion, frontier, point)
)

select
    expansion,
    frontier,
    point,
    max(power_mw) filter (rank_without > short_hours) - max(power_mw - output_mw) filter (rank_with > short_hours) as elcc_mw,
    count(*) as hours,
    max(weather_hours) as weather_hours,
    max(step_s) as step_s
from ranked
group by all
