select frontier, point, site_id, tranche, capacity_mw from {{ ref('int_plan_tranches') }} order by all
