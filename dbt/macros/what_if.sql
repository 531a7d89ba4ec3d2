{# A difference, or 0 if the solver's relative gap could account for it. #}
{% macro beyond_gap(value, other, gap) -%}
    if(abs({{ value }} - {{ other }}) <= {{ gap }} * greatest(abs({{ value }}), abs({{ other }})), 0, {{ value }} - {{ other }})
{%- endmacro %}
