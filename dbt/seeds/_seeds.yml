# Every column's type is declared, so that no reader has to guess one.
seeds:
  - name: devices
    description: >
      Built-in devices, whose sources docs/devices.md and docs/costs.md give. A study can override their figures.
      net_efficiency covers wakes, availability and collection; for wind it covers export too.
      wake_loss is the share of gross output that wakes take within it: the array efficiency of the sample sites in
      NREL's NRWAL is 0.933. mw_per_km2 caps a site by its area, and a cap above max_mw_per_km2 brings a warning.
      zone_mw_per_km2 caps a zone that is a site. For waves and currents it is de Faria's spacing.
      A dollar year is empty where the source gives none.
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
        air_density: boolean
        wake_loss: double
        mw_per_km2: double
        zone_mw_per_km2: double
        max_mw_per_km2: double
        capex_dollar_year: integer
        opex_dollar_year: integer
        cost_source: varchar
  - name: included_exports
    description: >
      The part of a device's capital cost that is for its export cable and substation. Each is a straight line through
      the costs in NREL's NRWAL at 10 and 100 km from shore: those of 2019 for the 6 MW turbine, and of 2023 for the others.
    config:
      column_types:
        device: varchar
        capex_usd_per_kw: double
        capex_usd_per_kw_km: double
  - name: storage_devices
    description: Built-in stores, costed by power, by energy and perhaps by charging, each with its life. The discount rate is real.
    config:
      column_types:
        device: varchar
        capex_usd_per_kw: double
        capex_usd_per_kwh: double
        capex_usd_per_charge_kw: double
        opex_usd_per_kw_year: double
        opex_usd_per_kwh_year: double
        opex_usd_per_charge_kw_year: double
        life_years: double
        energy_life_years: double
        charge_life_years: double
        discount_rate: double
        efficiency: double
        discharge_efficiency: double
        cyclic: boolean
        dollar_year: integer
        cost_source: varchar
  - name: backup_devices
    description: Built-in backup plant. The fuel's cost and CO2 are for a MWh of its lower heating value, and the discount rate is real.
    config:
      column_types:
        device: varchar
        capex_usd_per_kw: double
        opex_usd_per_kw_year: double
        opex_usd_per_mwh: double
        fuel_usd_per_mwh: double
        fuel_co2_t_per_mwh: double
        efficiency: double
        life_years: double
        discount_rate: double
        dollar_year: integer
        cost_source: varchar
  - name: price_index
    description: The US consumer price index (Bureau of Labor Statistics, CPI-U, series CUUR0000SA0), as annual averages.
    config:
      column_types: {year: integer, price_index: double}
  - name: device_power_curves
    description: >
      Gross output as a share of rated power, and the thrust coefficient where it is known, by wind speed at the hub in
      air of 1.225 kg/m3. The 3 MW curve is generic, a 112 m rotor at a power coefficient of 0.45. The 15 MW and the
      onshore 6 MW follow the IEA's and NREL's reference turbines, as NREL's turbine-models gives them.
    config:
      column_types:
        device: varchar
        wind_speed_m_s: double
        output_pu: double
        thrust_coefficient: double
  - name: device_wave_responses
    description: >
      The figures of the formula in int_power_matrices. They are fitted to a scaled Pelamis at five sites off North
      Carolina, where the energy of each year from 2000 to 2009 is within 5% of that matrix's.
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
      For offshore wind they include the link. The seed devices names the source of each.
      The 15 MW turbines equal NREL's baseline at a typical site of our choice: 34 m and 50 km if fixed, 739 m and 36 km
      if floating. Their gradients are straight lines through NRWAL's costs of foundations, moorings, cables and upkeep,
      from 10 to 100 km and in waves of 2 m. The fixed one is as in NREL's ATB-calc of April 2024; the published
      baseline has 2.7% less, 4,450 $/kW. The trough's capital rests on the one plant of IRENA's year, and its running
      cost includes PySAM's charge per MWh.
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
  - name: note_codes
    description: The level and the meaning of each kind of warning.
    config:
      column_types: {code: varchar, level: varchar, meaning: varchar}
