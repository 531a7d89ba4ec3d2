{# A capacity factor in bins of 0.02. warehouse/dbt/scenario_sets.py bins generated days in the same way. #}
{% macro output_bin(capacity_factor) -%}
    least(floor({{ capacity_factor }} * 50), 50)::integer
{%- endmacro %}
