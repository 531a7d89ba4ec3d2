{% macro lcoe_usd_per_mwh(annual_cost_usd, mean_mw) -%}
    ({{ annual_cost_usd }}) / (8766 * nullif({{ mean_mw }}, 0))
{%- endmacro %}

{# The share of a capital cost that repays it, with interest, in equal yearly sums. #}
{% macro annuity(rate, years) -%}
    if({{ rate }} = 0, 1 / {{ years }}, {{ rate }} / (1 - (1 + {{ rate }}) ** -{{ years }}))
{%- endmacro %}

{% macro speed_m_s() -%}
    coalesce(speed_m_s::double, sqrt(eastward_m_s::double * eastward_m_s + northward_m_s::double * northward_m_s))
{%- endmacro %}

{# Whole numbers add up exactly in any order, so a rebuild gives the same digits and nothing is retrained. #}
{% macro billionths(share) -%}
    (({{ share }}) * 1e9)::integer::double
{%- endmacro %}

{# A mean over a span stands only if values cover half of it. #}
{% macro span_mean(sum_billionths, valid_steps, step_s, span_s) -%}
    case
        when 2 * {{ valid_steps }} * {{ step_s }} >= {{ span_s }} then round({{ sum_billionths }} / {{ valid_steps }}) / 1e9
    end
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

{# The bin of 0.01 m/s that stands for every speed beyond a cut-out. #}
{% macro last_speed_bin(cut_out_m_s) -%}
    least(round({{ cut_out_m_s }} * 100)::integer + 2, 15000)
{%- endmacro %}

{# A technology and a bin of speed as one integer. The step leaves room for speeds up to 150 m/s. #}
{% macro bin_key(technology_key, speed_bin) -%}
    ({{ technology_key }} * 16000 + {{ speed_bin }})
{%- endmacro %}
