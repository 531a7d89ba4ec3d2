select
    technology_key,
    hub_height_m,
    shear_exponent,
    cut_out_m_s,
    season_cos,
    season_sin,
    matrix_period,
    energy_to_peak_period,
    rotors,
    rotor_diameter_m,
    power_coefficient,
    drivetrain_efficiency,
    water_density_kg_m3
from {{ ref('int_technologies') }}
