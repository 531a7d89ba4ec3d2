unit_tests:
  - name: a_study_overrides_its_curve_which_overrides_the_device
    model: int_technologies
    given:
      - {input: "source('lake', 'zone_places')", rows: []}
      - input: source('lake', 'technologies')
        rows:
          - {technology: a, device: d}
          - {technology: b, device: d}
          - {technology: c, device: d, rated_mw: 9, cut_out_m_s: 20, hub_height_m: 150}
      - input: ref('devices')
        rows: [{device: d, kind: wind, rated_mw: 6, cut_out_m_s: 25, hub_height_m: 100}]
      - input: source('lake', 'power_curves')
        rows: [{technology: b, wind_speed_m_s: 30, power_kw: 8000}, {technology: c, wind_speed_m_s: 30, power_kw: 8000}]
      - {input: "source('lake', 'power_matrices')", rows: []}
      - {input: ref('int_cost_figures'), rows: []}
      - {input: "source('lake', 'wake_tranches')", rows: []}
      - {input: ref('export_links'), rows: []}
    expect:
      rows:
        - {technology: a, rated_mw: 6, cut_out_m_s: 25, hub_height_m: 100}
        - {technology: b, rated_mw: 8, cut_out_m_s: 30, hub_height_m: 100}
        - {technology: c, rated_mw: 9, cut_out_m_s: 20, hub_height_m: 150}

  - name: a_curve_is_cut_into_bins_and_holds_to_the_cut_out
    model: int_curve_bins
    given:
      - input: ref('int_technologies')
        rows: [{technology_key: 1, technology: a, rated_mw: 2, cut_out_m_s: 0.02}]
      - input: source('lake', 'power_curves')
        rows: [{technology: a, wind_speed_m_s: 0, power_kw: 0}, {technology: a, wind_speed_m_s: 0.02, power_kw: 1000}]
      - {input: ref('device_power_curves'), rows: []}
    expect:
      rows:
        - {position: 1, speed_bin: -1, intercept_pu: 0, slope_pu_s_m: 0}
        - {position: 2, speed_bin: 0, intercept_pu: 0, slope_pu_s_m: 25}
        - {position: 3, speed_bin: 1, intercept_pu: 0, slope_pu_s_m: 25}
        - {position: 4, speed_bin: 2, intercept_pu: 0.5, slope_pu_s_m: 0}
        - {position: 5, speed_bin: 3, intercept_pu: 0.5, slope_pu_s_m: 0}

  - name: wind_is_scaled_to_the_hub_and_stops_the_turbine_past_its_cut_out
    model: int_wind_speeds
    given:
      - {input: ref('int_power_figures'), rows: [{technology_key: 1, cut_out_m_s: 25}]}
      - {input: ref('int_wind_scales'), rows: [{point_key: 1, factor: 2, offset_m_s: -1}]}
      - {input: ref('int_point_air'), rows: []}
      - {input: ref('int_power_points'), rows: [{point_key: 1, series_id: 1, technology_key: 1}]}
      - {input: ref('stg_wind'), rows: [{series_id: 1, speeds_m_s: "[0, 5, 13, 13.001, null]"}]}
    expect:
      rows: [{speeds_m_s: "[-0.005, 9, 25, -0.005, null]"}]

  - name: dense_air_is_a_faster_wind_but_the_cut_out_is_of_the_true_speed
    model: int_wind_speeds
    given:
      - input: ref('int_power_figures')
        rows: [{technology_key: 1, cut_out_m_s: 25, last_running_m_s: 25, follows_air_density: true, curve_density_kg_m3: 1}]
      - {input: ref('int_wind_scales'), rows: [{point_key: 1, factor: 1, offset_m_s: 0}]}
      - input: ref('int_point_air')  # 8 kg/m3, whose cube root is 2
        rows: [{point_key: 1, usual_pressure_pa: 587878.4, usual_hub_temperature_k: 256, pressure_rise_m: 0, cooling_k: 1}]
      - {input: ref('int_power_points'), rows: [{point_key: 1, series_id: 1, technology_key: 1}]}
      - input: ref('stg_wind')
        rows:
          - {series_id: 1, start_s: 0, speeds_m_s: "[10, 24.9]"}
          - series_id: 1  # the first step has 1 kg/m3
            start_s: 1
            speeds_m_s: "[10, 26, null]"
            pressures_pa: "[36742.4, 10000, null]"
            temperatures_k: "[129, null, null]"
    expect:
      rows:
        - {start_s: 0, speeds_m_s: "[20, 25]"}
        - {start_s: 1, speeds_m_s: "[10, -0.005, null]"}

  - name: each_technology_is_read_off_its_own_curve
    model: int_wind_output
    given:
      - {input: ref('int_power_figures'), rows: [{technology_key: 1}, {technology_key: 2}]}
      - input: ref('int_power_points')
        rows:
          - {point_key: 1, site_key: 1, technology_key: 1, efficiency: 1}
          - {point_key: 2, site_key: 2, technology_key: 2, efficiency: 0.5}
      - input: ref('int_curve_bins')
        rows:
          - {technology_key: 1, position: 1, speed_bin: -1, intercept_pu: 0, slope_pu_s_m: 0}
          - {technology_key: 1, position: 2, speed_bin: 0, intercept_pu: 0.75, slope_pu_s_m: 0}
          - {technology_key: 2, position: 3, speed_bin: -1, intercept_pu: 0, slope_pu_s_m: 0}
          - {technology_key: 2, position: 4, speed_bin: 0, intercept_pu: 0.125, slope_pu_s_m: 32}
          - {technology_key: 2, position: 5, speed_bin: 1, intercept_pu: 1.5, slope_pu_s_m: 0}
      - input: ref('int_wind_speeds')
        rows:
          - {point_key: 1, speeds_m_s: "[0.0078125]"}
          - {point_key: 2, speeds_m_s: "[-0.005, 0.0078125, 0.015, null]"}
    expect:
      rows:
        - {site_key: 1, capacity_factors: "[0.75]"}
        - {site_key: 2, capacity_factors: "[0, 0.1875, 0.5, null]"}

  - name: air_is_measured_or_else_that_of_the_standard_atmosphere
    model: int_point_air
    given:
      - input: ref('int_power_figures')
        rows: [{technology_key: 1, hub_height_m: 100, follows_air_density: true, is_offshore: false}]
      - input: ref('int_power_points')
        format: csv
        rows: |
          point_key,series_id,technology_key,kind
          1,1,1,wind
          2,2,1,wind
          3,3,1,wind
          4,4,1,wind
          5,5,1,wind
      - input: ref('stg_series')
        rows:
          - {series_id: 1, elevation_m: 1900, depth_m: -5}
          - {series_id: 2, depth_m: -900}
          - {series_id: 3, pressure_height_m: 100, temperature_height_m: 100}
          - {series_id: 4, pressure_height_m: 0}
          - {series_id: 5, pressure_height_m: 0, is_sea_level_pressure: true, elevation_m: 1900}
      - input: ref('stg_wind')
        rows:
          - {series_id: 3, pressures_pa: "[86000, 86230, null]", temperatures_k: "[300, 300, 300]"}
          - {series_id: 4, pressures_pa: "[80487]"}
          - {series_id: 5, pressures_pa: "[101325]"}
    expect:  # tables of the standard atmosphere give 1.0065 kg/m3 at 2,000 m and 1.1117 at 1,000 m
      rows:
        - {point_key: 1, usual_density_kg_m3: 1.0065}
        - {point_key: 2, usual_density_kg_m3: 1.1117}
        - {point_key: 3, usual_density_kg_m3: 1}
        - {point_key: 4, usual_density_kg_m3: 1.0065}
        - {point_key: 5, usual_density_kg_m3: 1.0065}

  - name: the_built_in_matrix_follows_its_formula
    model: int_power_matrices
    given:
      - input: ref('int_technologies')
        rows: [{technology_key: 1, technology: a, device: d}]
      - {input: "source('lake', 'power_matrices')", rows: []}
      - input: ref('device_wave_responses')  # an 8 s wave is 99.9 m long, and a 9 s wave 126.5 m
        rows:
          - {device: d, gain_per_m2: 0.3, best_period_s: 8, log_period_width: 0.2, max_steepness: 0.025,
             height_step_m: 1, max_height_m: 3, min_period_s: 8, max_period_s: 9}
    expect:
      rows:
        - {height_m: 1, period_s: 8, output_pu: 0.3}
        - {height_m: 1, period_s: 9, output_pu: 0.2522}
        - {height_m: 2, period_s: 8, output_pu: 1}
        - {height_m: 2, period_s: 9, output_pu: 1}
        - {height_m: 3, period_s: 8, output_pu: 0}
        - {height_m: 3, period_s: 9, output_pu: 1}

  - name: a_tie_takes_the_lower_bin_and_the_matrix_ends_half_a_bin_out
    model: int_wave_bins
    given:
      - input: ref('int_power_matrices')
        rows: [{technology_key: 1, height_m: 0.002, period_s: 0.01}, {technology_key: 1, height_m: 0.004, period_s: 0.011}]
    expect:
      rows:
        - {position: 1, axis: height, thousandth: 0, bin: 0}
        - {position: 2, axis: height, thousandth: 1, bin: 1}
        - {position: 3, axis: height, thousandth: 2, bin: 1}
        - {position: 4, axis: height, thousandth: 3, bin: 1}
        - {position: 5, axis: height, thousandth: 4, bin: 2}
        - {position: 6, axis: height, thousandth: 5, bin: 2}
        - {position: 7, axis: height, thousandth: 6, bin: 0}
        - {position: 8, axis: period, thousandth: 9, bin: 0}
        - {position: 9, axis: period, thousandth: 10, bin: 1}
        - {position: 10, axis: period, thousandth: 11, bin: 2}
        - {position: 11, axis: period, thousandth: 12, bin: 0}

  - name: a_matrix_is_laid_out_row_by_row_behind_zeros
    model: int_wave_cells
    given:
      - input: ref('int_power_matrices')
        rows:
          - {technology_key: 1, height_m: 2, period_s: 9, output_pu: 0.25}
          - {technology_key: 1, height_m: 2, period_s: 8, output_pu: 0.75}
    expect:
      rows:
        - {position: 1, output_pu: 0}
        - {position: 2, output_pu: 0}
        - {position: 3, output_pu: 0}
        - {position: 4, output_pu: 0}
        - {position: 5, output_pu: 0.75}
        - {position: 6, output_pu: 0.25}

  - name: waves_enter_the_matrix_with_the_period_that_it_takes
    model: int_wave_output
    given:
      - input: ref('int_power_figures')
        rows: [{technology_key: 1, matrix_period: energy, energy_to_peak_period: 0.9}]
      - input: ref('int_power_points')
        rows: [{site_key: 1, series_id: 1, technology_key: 1, efficiency: 0.5}]
      - input: ref('int_wave_bins')
        rows:
          - {position: 1, technology_key: 1, axis: height, thousandth: 2099, bin: 0}
          - {position: 2, technology_key: 1, axis: height, thousandth: 2100, bin: 1}
          - {position: 3, technology_key: 1, axis: height, thousandth: 2101, bin: 0}
          - {position: 4, technology_key: 1, axis: period, thousandth: 8999, bin: 0}
          - {position: 5, technology_key: 1, axis: period, thousandth: 9000, bin: 1}
          - {position: 6, technology_key: 1, axis: period, thousandth: 9001, bin: 0}
      - input: ref('int_wave_cells')
        rows:
          - {position: 1, technology_key: 1, period_bin: 0, output_pu: 0}
          - {position: 2, technology_key: 1, period_bin: 1, output_pu: 0}
          - {position: 3, technology_key: 1, period_bin: 0, output_pu: 0}
          - {position: 4, technology_key: 1, period_bin: 1, output_pu: 0.75}
      - input: ref('stg_waves')
        rows:
          - series_id: 1
            heights_m: "[2.1, 2.1, 9, 2.1]"
            peak_periods_s: "[10, 15, 10, null]"
            energy_periods_s: "[null, 9, null, null]"
    expect:
      rows: [{capacity_factors: "[0.375, 0.375, 0, null]"}]

  - name: current_power_is_cubic_up_to_the_rating
    model: int_current_output
    given:
      - {input: ref('int_curve_bins'), rows: []}
      - input: ref('int_power_figures')  # 0.5 x 1000 x 0.5 x 0.5 x 2 x 400 pi W is 0.1 pi MW at 1 m/s
        rows:
          - {technology_key: 1, water_density_kg_m3: 1000, power_coefficient: 0.5, drivetrain_efficiency: 0.5,
             rotors: 2, rotor_diameter_m: 40}
      - input: ref('int_power_points')
        rows: [{point_key: 1, technology_key: 1, kind: current, efficiency: 0.5, rated_mw: 0.6283185307179586}]
      - {input: ref('int_current_speeds'), rows: [{point_key: 1, speeds_m_s: "[0.5, 2, null]"}]}
    expect:
      rows: [{capacity_factors: "[0.03125, 0.5, null]"}]

  - name: wind_is_sheared_to_the_hub_and_then_corrected
    model: int_wind_scales
    given:
      - input: ref('int_power_figures')  # (100 / 25) ** 0.5 doubles the speed
        rows: [{technology_key: 1, hub_height_m: 100, shear_exponent: 0.5}]
      - input: ref('int_power_points')
        format: sql
        rows: select range as point_key, range as series_id, 1 as technology_key, 't' as technology, 'wind' as kind, 25 as level_m from range(4)
      - input: source('lake', 'wind_corrections')
        rows:
          - {technology: t, series_id: 1, factor: 1.25, offset_m_s: -1}
          - {technology: t, series_id: 2, mean_speed_m_s: 9}
          - {technology: t, series_id: 3, mean_speed_m_s: 12, height_m: 400}  # 6 m/s at the hub
      - input: ref('stg_wind')
        rows: [{series_id: 2, speeds_m_s: "[2, 2, null]"}, {series_id: 2, speeds_m_s: "[5]"}, {series_id: 3, speeds_m_s: "[4]"}]
    expect:
      rows:
        - {point_key: 0, factor: 2, offset_m_s: 0}
        - {point_key: 1, factor: 2.5, offset_m_s: -1}
        - {point_key: 2, factor: 3, offset_m_s: 0}
        - {point_key: 3, factor: 1.5, offset_m_s: 0}

  - name: currents_are_interpolated_in_depth_or_shaped_within_the_day
    model: int_current_speeds
    given:
      - input: ref('int_power_points')
        rows:
          - {point_key: 1, kind: current, series_id: 1, above_id: 1, below_id: 2, below_weight: 0.25}
          - {point_key: 2, kind: current, series_id: 1, partner_id: 3}
      - input: ref('stg_currents')
        rows:
          - {series_id: 1, day: 2020-01-01, start_s: 43200, spacing_s: 0, speeds_m_s: "[2]"}
          - {series_id: 2, day: 2020-01-01, start_s: 43200, spacing_s: 0, speeds_m_s: "[1]"}
          - {series_id: 3, day: 2020-01-01, start_s: 0, spacing_s: 43200, speeds_m_s: "[0.25, 0.75]"}
    expect:
      rows:
        - {point_key: 1, start_s: 43200, speeds_m_s: "[1.75]"}
        - {point_key: 2, start_s: 0, speeds_m_s: "[1, 3]"}
