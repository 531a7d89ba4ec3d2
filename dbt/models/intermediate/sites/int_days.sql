{{ config(schema='offing_internal') }}

-- How far the study's days are ahead of UTC. Demand and all steps under a day begin on whole hours.
select
    coalesce(max(offset_s), 0) as day_offset_s,
    (3600 * floor(day_offset_s / 3600))::integer as hour_offset_s
from {{ source('lake', 'days') }}
