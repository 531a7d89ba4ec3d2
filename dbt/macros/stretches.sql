{# A stretch is a series' evenly spaced steps within one day, as one row with its values in lists.

   What keeps such lists fast in DuckDB:
   - A curve or a matrix is looked up in one long list, from a table of one row. Never join such a list, or index it
     within a CASE: it is then copied for each row.
   - A join's filter is pushed through `unnest`, but not through a union, and only to the table that has the column.
     So int_output holds `site_id` as well as `site_key`.
   - Each list lambda is a pass over all values, and a repeated expression in one is worked out again.
#}

{# The columns that say when a stretch is. `is_whole_day` means that no other has a step of its day. #}
{% macro stretch() -%}
    day, start_s, spacing_s, is_whole_day
{%- endmacro %}

{# The same columns for a single step, in a day that is `day_offset_s` ahead of UTC. #}
{% macro stretch_of_step(time, day_offset_s) -%}
    ({{ time }} + to_seconds({{ day_offset_s }}))::date as day,
    (epoch({{ time }}) - epoch(({{ time }} + to_seconds({{ day_offset_s }}))::date))::integer as start_s,
    0 as spacing_s,
    false as is_whole_day
{%- endmacro %}

{# When a stretch's step is, in UTC. Its first has the position 0. #}
{% macro step_time(position) -%}
    epoch_ms(epoch_ms(day) + 1000::bigint * start_s + 1000::bigint * spacing_s * ({{ position }}))
{%- endmacro %}

{# A row for each value of a list, with its time. Beside it, unnest any of the stretch's lists. #}
{% macro each_step_time(values) -%}
    {{ step_time('unnest(range(len(' ~ values ~ ')))') }}
{%- endmacro %}
