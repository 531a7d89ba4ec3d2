-- Only what output depends on. A changed cost leaves this table as it was, so no power curve is applied again.
select
    point_key,
    site_key,
    is_pooled,
    technology,
    technology_key,
    kind,
    series_id,
    above_id,
    below_id,
    below_weight,
    partner_id,
    level_m,
    rated_mw,
    efficiency
from {{ ref('int_points') }}
