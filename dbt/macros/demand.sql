{# The hour of a repeated year that stands for this one. It moves by whole weeks, so that weekdays stay weekdays, and as
   near to whole years as that allows. #}
{% macro repeated_hour(hour, first_hour, last_hour) -%}
    {%- set years = 'floor(epoch(%s - %s) / 86400 / 365.2425)' % (hour, first_hour) -%}
    {%- set near = '(%s - to_weeks(round(%s * 365.2425 / 7)::integer))' % (hour, years) -%}
    ({{ near }} + to_weeks(({{ near }} < {{ first_hour }})::integer - ({{ near }} > {{ last_hour }})::integer))
{%- endmacro %}
