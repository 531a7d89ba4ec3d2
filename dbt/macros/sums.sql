{# A sum of MW as decimals, which add up exactly in any order, so that a rebuild gives the same digits. #}
{% macro exact_sum(value) -%}
    sum(({{ value }})::decimal(18, 9))::double
{%- endmacro %}
