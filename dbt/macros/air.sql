{# The standard atmosphere: 288.15 K and 101,325 Pa at sea level, and 6.5 K colder with each kilometre. #}
{% macro standard_temperature_k(altitude_m) -%}
    (288.15 - 0.0065 * ({{ altitude_m }}))
{%- endmacro %}

{# Dry air at the hub, from its temperature there and a pressure measured `rise_m` below it. #}
{% macro air_density_kg_m3(pressure_pa, rise_m, hub_temperature_k) -%}
    ({{ pressure_pa }}) * (1 + 0.0065 * ({{ rise_m }}) / ({{ hub_temperature_k }})) ** -5.25588
        / (287.05 * ({{ hub_temperature_k }}))
{%- endmacro %}
