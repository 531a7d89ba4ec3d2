select site_id, tranche, units_before, units from {{ ref('int_tranches') }} order by site_id, tranche
