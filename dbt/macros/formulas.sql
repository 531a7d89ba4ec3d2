{% macro lcoe_usd_per_mwh(annual_cost_usd, mean_mw) -%}
    ({{ annual_cost_usd }}) / (8766 * nullif({{ mean_mw }}, 0))
{%- endmacro %}

{# The share of a capital cost that repays it, with interest, in equal yearly sums. #}
{% macro annuity(rate, years) -%}
    if({{ rate }} = 0, 1 / {{ years }}, {{ rate }} / (1 - (1 + {{ rate }}) ** -{{ years }}))
{%- endmacro %}

{# A stretch's speeds: as given, or else the length of its components. #}
{% macro speeds_m_s() -%}
    case
        when eastward_m_s is null then speed_m_s::double[]
        else list_transform(
            list_zip(speed_m_s::double[], eastward_m_s::double[], northward_m_s::double[]),
            lambda step: coalesce(step[1], sqrt(step[2] * step[2] + step[3] * step[3]))
        )
    end
{%- endmacro %}

{# Whole numbers add up exactly in any order, so a rebuild gives the same digits and nothing is retrained. #}
{% macro billionths(share) -%}
    (({{ share }}) * 1e9)::integer::double
{%- endmacro %}

{# A mean over a span stands only if values cover half of it. #}
{% macro covers_half(valid_steps, step_s, span_s) -%}
    2 * {{ valid_steps }} * {{ step_s }} >= {{ span_s }}
{%- endmacro %}

{# A row of int_daily_output. #}
{% macro daily_capacity_factor() -%}
    case when is_covered then mean_billionths / 1e9 end
{%- endmacro %}

{# How much of the scenario at this rank (1 is the worst) lies in the tail. #}
{% macro tail_weight(rank, scenarios, alpha) -%}
    least(1, greatest(0, {{ alpha }} * {{ scenarios }} - ({{ rank }} - 1)))
{%- endmacro %}

{# DuckDB's least and greatest skip NULL, which would turn a missing value into a bound. #}
{% macro clamp(value, low, high) -%}
    case when {{ value }} < {{ low }} then {{ low }} when {{ value }} > {{ high }} then {{ high }} else {{ value }} end
{%- endmacro %}

{% macro place_name(latitude, longitude) -%}
    printf(
        '%.4f%s_%.4f%s',
        abs({{ latitude }}), if({{ latitude }} < 0, 'S', 'N'), abs({{ longitude }}), if({{ longitude }} < 0, 'W', 'E')
    )
{%- endmacro %}

{# A term whose rate is zero does not need its quantity to be known. #}
{% macro term(rate, quantity) -%}
    if({{ rate }} = 0, 0, {{ rate }} * {{ quantity }})
{%- endmacro %}

{% macro year_angle(time) -%}
    2 * pi() * epoch({{ time }}) / (8766 * 3600)
{%- endmacro %}

{# A calibration's output at this time of year, from what its curve gives. #}
{% macro in_season(output_pu, time) -%}
    least(1, {{ output_pu }} * (1 + season_cos * cos({{ year_angle(time) }}) + season_sin * sin({{ year_angle(time) }})))
{%- endmacro %}

{# The bin of 0.01 m/s that holds a speed. The cast rounds, so taking off a half rounds down. A little less is taken for
   such as 3.3, which is just under 3.3 as a 32-bit float. #}
{% macro speed_bin(speed_m_s) -%}
    ({{ speed_m_s }} * 100 - 0.4999)::bigint
{%- endmacro %}

{# The mean of all values in a column of lists. #}
{% macro mean_of_lists(values) -%}
    sum(list_sum({{ values }})) / nullif(sum(list_count({{ values }})), 0)
{%- endmacro %}

{# Between the places of two rows, by the haversine formula. #}
{% macro great_circle_km(one, other) -%}
    2 * 6371.0088 * asin(least(1, sqrt(
        sin(radians({{ one }}.latitude - {{ other }}.latitude) / 2) ** 2
        + cos(radians({{ one }}.latitude)) * cos(radians({{ other }}.latitude))
            * sin(radians({{ one }}.longitude - {{ other }}.longitude) / 2) ** 2
    )))
{%- endmacro %}

{# A year's cost of a store or of backup plant of these sizes, without fuel. One of the two rows of prices is NULL. #}
{% macro part_cost_usd(sizes, stores, backups) -%}
    coalesce(
        {{ sizes }}.mw * {{ backups }}.annual_cost_usd_per_mw,
        {{ sizes }}.mw * {{ stores }}.annual_cost_usd_per_mw
            + {{ sizes }}.mwh * {{ stores }}.annual_cost_usd_per_mwh
            + {{ sizes }}.charge_mw * coalesce({{ stores }}.annual_cost_usd_per_charge_mw, 0)
    )
{%- endmacro %}
