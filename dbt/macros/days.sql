{# How far a set's steps are ahead of UTC, from the columns of int_days. #}
{% macro step_offset_s(span_s) -%}
    if({{ span_s }} = 86400, day_offset_s, hour_offset_s)
{%- endmacro %}

{# The columns that `step_start` needs, for a source's step and a set's span. Spans begin at local midnight. A daily
   source has dates and no times, so its value stands for the study's day of the same date. #}
{% macro step_shifts(step_s, span_s) -%}
    if({{ step_s }} >= 86400, 0, {{ step_offset_s(span_s) }} % ({{ span_s }})) as to_local_s,
    if({{ step_s }} >= 86400, {{ step_offset_s(span_s) }}, to_local_s) as to_utc_s
{%- endmacro %}

{# As time_bucket, which counts from 3 January 2000, but several times as fast when the bucket is a column. #}
{% macro step_start(time, bucket_s) -%}
    {% set local_s = '(epoch_ms(' ~ time ~ ') // 1000 + to_local_s)' -%}
    epoch_ms(1000 * ({{ local_s }} - (({{ local_s }} - 946857600) % {{ bucket_s }} + {{ bucket_s }}) % {{ bucket_s }} - to_utc_s))
{%- endmacro %}
