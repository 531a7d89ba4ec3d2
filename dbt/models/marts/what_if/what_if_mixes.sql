{{ config(alias='mixes') }}

select case_name, frontier, point, base_point, kind, name, mw, mwh, {{ plan_id(case_name='case_name') }}
from {{ ref('int_case_builds') }}
where kind != 'site' and is_built
order by frontier, base_point, case_name, point, kind desc, name
