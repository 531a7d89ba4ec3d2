# Every column's type is declared, so that no reader has to guess one.
seeds:
  - name: devices
    description: >
      Built-in devices; the offshore ones are from de Faria's North Carolina studies. A study can override any figure.
      net_efficiency covers wakes, availability and collection; for wind it covers export too.
    config:
      column_types:
        device: varchar
        kind: varchar
        model: varchar
        is_offshore: boolean
        rated_mw: double
        max_units_per_site: integer
        net_efficiency: double
        export_efficiency: double
        hub_height_m: double
        shear_exponent: double
        cut_out_m_s: double
        energy_to_peak_period: double
        rotors: integer
        rotor_diameter_m: double
        rotor_depth_m: double
        power_coefficient: double
        drivetrain_efficiency: double
        water_density_kg_m3: double
        fixed_charge_rate: double
        min_depth_m: double
        max_depth_m: double
        tracking: varchar
        dc_ac_ratio: double
        dc_losses: double
        solar_multiple: double
        storage_hours: double
        cost_source: varchar
  - name: device_power_curves
    description: Gross output as a share of rated power, by wind speed at the hub. The onshore curve is generic, a 112 m rotor at a power coefficient of 0.45.
    config:
      column_types:
        device: varchar
        wind_speed_m_s: double
        output_pu: double
  - name: device_wave_responses
    description: The figures of the formula in int_power_matrices, fitted to the yearly energy of a scaled Pelamis.
    config:
      column_types:
        device: varchar
        gain_per_m2: double
        best_period_s: double
        log_period_width: double
        max_steepness: double
        height_step_m: double
        max_height_m: double
        min_period_s: integer
        max_period_s: integer
  - name: cost_groups
    description: Offshore wind costs after NREL (2019), export included. A site takes the nearest group.
    config:
      column_types:
        device: varchar
        cost_group: integer
        depth_m: integer
        distance_to_shore_km: integer
        capex_usd_per_kw: integer
        opex_usd_per_kw_year: integer
  - name: farm_costs
    description: >
      Costs of a reference farm without its export link, linear in distance to shore and in depth.
      The seed devices names the source of each.
    config:
      column_types:
        device: varchar
        farm_mw: integer
        capex_musd: double
        capex_musd_per_km: double
        capex_musd_per_m: double
        opex_musd_year: double
        opex_musd_year_per_km: double
        opex_musd_year_per_m: double
  - name: export_links
    description: Cost and efficiency of a reference farm's export link, linear in distance to shore.
    config:
      column_types:
        device: varchar
        link: varchar
        from_km: integer
        to_km: integer
        farm_mw: integer
        capex_musd: double
        capex_musd_per_km: double
        efficiency: double
        efficiency_loss_per_km: double
  - name: student_t
    description: The 90th and 99th percentiles of Student's t distribution, for a sample of so many years.
    config:
      column_types: {years: integer, t90: double, t99: double}
