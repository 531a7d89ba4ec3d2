{# Power curves of wind and of currents, which int_curve_bins holds as a straight line in each bin of speed. #}

{# All curves end to end, in one row. A join would copy a whole curve for every day. #}
{% macro all_curves(bins) -%}
    select
        list(intercept_pu order by position) as intercepts_pu,
        list(slope_pu_s_m order by position) as slopes_pu_s_m
    from {{ bins }}
{%- endmacro %}

{# Speeds with those at which the device stands still moved into the bin -1. #}
{% macro at_rest_beyond_cut_out(speeds_m_s) -%}
    list_transform({{ speeds_m_s }}, lambda speed_m_s: if(
        speed_m_s > cut_out_m_s + 1e-6 or speed_m_s < 0, -0.005, speed_m_s
    ))
{%- endmacro %}

{# Gross output at such speeds. Keep it out of any CASE, in which DuckDB copies the curves for each step. #}
{% macro on_curve_pu(speeds_m_s) -%}
    {%- set position = 'position_of_calm + ' ~ speed_bin('speed_m_s') -%}
    list_transform(
        {{ speeds_m_s }}, lambda speed_m_s: intercepts_pu[{{ position }}] + slopes_pu_s_m[{{ position }}] * speed_m_s
    )
{%- endmacro %}
