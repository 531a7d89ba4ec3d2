{# A plan's one key, such as firm:3. A case's own plan adds the case, as in firm:3@cheap_battery. #}
{% macro plan_id(of='', case_name=none) -%}
    {{ of }}frontier || ':' || {{ of }}point
    {%- if case_name %} || if({{ case_name }} = 'base', '', '@' || {{ case_name }}){% endif %} as plan_id
{%- endmacro %}
