select frontier, point, site_id, tranche, capacity_mw, {{ plan_id() }} from {{ ref('int_plan_tranches') }} order by all
