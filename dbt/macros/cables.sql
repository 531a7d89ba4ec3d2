{# de Faria's export model. The route is 1.2 times the distance, the farm runs at half its rating, and each cable is
   tried with the fewest circuits that carry the farm and with one more. `choices` has a row for each cable and each of
   `keys`, with `km` to shore, `farm_mw`, and the technology's figures for cables. #}
{% macro cheapest_cables(choices, keys) -%}
with routes as (
    select *, 1.2 * km as route_km from {{ choices }} where km is not null
),

-- A long AC line's admittance is jwCl tanh(x) / x, where x = a + jb is half its propagation constant times its length.
lines as (
    select
        *,
        2 * pi() * grid_frequency_hz * c_uf_km * 1e-6 as susceptance_s_km,
        2 * pi() * grid_frequency_hz * l_mh_km * 1e-3 as reactance_ohm_km,
        sqrt(r_ohm_km ** 2 + reactance_ohm_km ** 2) as impedance_ohm_km,
        route_km / 2 * sqrt(susceptance_s_km * (impedance_ohm_km - reactance_ohm_km) / 2) as a,
        route_km / 2 * sqrt(susceptance_s_km * (impedance_ohm_km + reactance_ohm_km) / 2) as b,
        if(
            mode = 'DC' or route_km = 0, 0,
            voltage_kv ** 2 * susceptance_s_km * route_km * (a * sinh(2 * a) + b * sin(2 * b))
                / (cosh(2 * a) + cos(2 * b)) / (a * a + b * b)
        ) as charging_mvar
    from routes
),

options as (
    select
        *,
        ceil(farm_mw / sqrt(rating_mw ** 2 - charging_mvar ** 2 / 4)) + spare as circuits,
        if(mode = 'AC', circuits * rating_mw, farm_mw) as station_mw,
        if(mode = 'AC', 0.997, 0.982) as terminal,
        if(
            mode = 'AC',
            6.55 + 0.0472 * station_mw + 0.03434 * station_mw ** 0.7513 + 0.0262 * circuits * charging_mvar,
            32.75 + (0.07205 + 0.1067) * station_mw
        ) + circuits * cost_usd_m * route_km / 1000 + 0.221 * km + 0.004245 * station_mw + 0.629 as capex_musd,
        (cable_charge_rate + 0.025) * capex_musd as annual_musd,  -- 2.5% a year to run
        -- A DC pair has two conductors, each with half the current. The published code drops a factor of `circuits` here.
        r_ohm_km * route_km * (terminal * farm_mw / 2 / voltage_kv) ** 2 / circuits * if(mode = 'AC', 1, 0.5) as loss_mw,
        greatest(0, terminal * (terminal - loss_mw / (farm_mw / 2))) as efficiency
    from (select * from lines where charging_mvar >= 0 and charging_mvar / 2 < rating_mw), (values (0), (1)) as extra (spare)
)

select {{ keys }}, mode, cable, circuits::integer as circuits, capex_musd, annual_musd, efficiency
from options
qualify row_number() over (
    partition by {{ keys }}
    order by annual_musd + lost_energy_usd_per_mwh / 1e6 * 8760 * farm_mw / 2 * (1 - efficiency), mode, cable, circuits
) = 1
{%- endmacro %}
