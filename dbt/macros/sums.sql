{# A sum of MW as decimals, which add up exactly in any order, so that a rebuild gives the same digits.
   Values of a billion or more, such as dollars, need more than 18 digits, which is slower. #}
{% macro exact_sum(value, digits=18) -%}
    sum(({{ value }})::decimal({{ digits }}, 9))::double
{%- endmacro %}
