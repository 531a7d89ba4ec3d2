# The lake's tables, declared once: warehouse/lake/tables.py takes its Parquet schemas from the files _lake*.yml.
sources:
  - name: lake
    tables:
      - name: study_file
        description: The study's name and text, as one row.
        columns:
          - {name: name, data_type: varchar}
          - {name: settings, data_type: varchar}
      - name: study
        description: What the sites take from the study as a whole, as one row.
        columns:
          - {name: holdout_start, data_type: date}
          - {name: dollar_year, data_type: integer}
          - {name: has_bathymetry, data_type: boolean}
          - {name: has_coastline, data_type: boolean}
          - {name: max_weather_km, data_type: double}
      - name: days
        description: The zone of the study's days, as one row. It stands apart, since all the output depends on it.
        columns:
          - {name: day_timezone, data_type: varchar}
          - {name: offset_s, data_type: integer}
      - name: sources
        description: The study's sources.
        columns:
          - {name: source, data_type: varchar}
          - {name: dataset, data_type: varchar}
          - {name: is_simulated, data_type: boolean}
          - {name: time_stamp, data_type: varchar}
          - {name: licence, data_type: varchar}
          - {name: citation, data_type: varchar}
      - name: technologies
        description: The study's technologies; NULL takes the device's figure.
        columns:
          - {name: technology, data_type: varchar}
          - {name: source, data_type: varchar}
          - {name: device, data_type: varchar}
          - {name: max_units_per_site, data_type: integer}
          - {name: rotors, data_type: integer}
          - {name: matrix_period, data_type: varchar}
          - {name: ground, data_type: varchar}
          - {name: rated_mw, data_type: double}
          - {name: net_efficiency, data_type: double}
          - {name: export_efficiency, data_type: double}
          - {name: hub_height_m, data_type: double}
          - {name: shear_exponent, data_type: double}
          - {name: cut_out_m_s, data_type: double}
          - {name: air_density, data_type: boolean}
          - {name: energy_to_peak_period, data_type: double}
          - {name: rotor_diameter_m, data_type: double}
          - {name: rotor_depth_m, data_type: double}
          - {name: power_coefficient, data_type: double}
          - {name: drivetrain_efficiency, data_type: double}
          - {name: water_density_kg_m3, data_type: double}
          - {name: annual_cost_usd, data_type: double}
          - {name: capex_usd_per_kw, data_type: double}
          - {name: capex_factor, data_type: double}
          - {name: opex_usd_per_kw_year, data_type: double}
          - {name: export_capex_usd_per_kw, data_type: double}
          - {name: fixed_charge_rate, data_type: double}
          - {name: min_depth_m, data_type: double}
          - {name: max_depth_m, data_type: double}
          - {name: min_distance_to_shore_km, data_type: double}
          - {name: max_distance_to_shore_km, data_type: double}
          - {name: min_coverage, data_type: double}
          - {name: min_capacity_factor, data_type: double}
          - {name: grid_deg, data_type: double}
          - {name: units_per_km2, data_type: double}
          - {name: point_area_km2, data_type: double}
          - {name: farm_mw, data_type: double}
          - {name: grid_frequency_hz, data_type: double}
          - {name: lost_energy_usd_per_mwh, data_type: double}
      - name: store_settings
        description: The stores of each frontier; NULL takes the device's figure.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: device, data_type: varchar}
          - {name: annual_cost_usd_per_mw, data_type: double}
          - {name: annual_cost_usd_per_mwh, data_type: double}
          - {name: capex_usd_per_kw, data_type: double}
          - {name: capex_usd_per_kwh, data_type: double}
          - {name: capex_factor, data_type: double}
          - {name: efficiency, data_type: double}
          - {name: part, data_type: varchar}
          - {name: part_number, data_type: integer}
          - {name: annual_cost_usd_per_charge_mw, data_type: double}
          - {name: discharge_efficiency, data_type: double}
          - {name: loss_per_hour, data_type: double}
          - {name: cyclic, data_type: boolean}
      - name: backup_settings
        description: The backup plant of each frontier; NULL takes the device's figure.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: part, data_type: varchar}
          - {name: part_number, data_type: integer}
          - {name: device, data_type: varchar}
          - {name: annual_cost_usd_per_mw, data_type: double}
          - {name: usd_per_mwh, data_type: double}
          - {name: co2_t_per_mwh, data_type: double}
      - name: links
        description: The link of each frontier that has one. An empty list of technologies means all.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: mw, data_type: double}
          - {name: annual_cost_usd, data_type: double}
          - {name: one_hub, data_type: boolean}
          - {name: technologies, data_type: "varchar[]"}
      - name: stepped_sets
        description: Scenario sets that are history at a step of their own.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: step_hours, data_type: integer}
          - {name: is_held_out, data_type: boolean}
      - name: runs
        description: The run log.
        columns:
          - {name: run_id, data_type: varchar}
          - {name: step, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: started_at, data_type: timestamp}
          - {name: seconds, data_type: double}
          - {name: status, data_type: varchar}
          - {name: fingerprint, data_type: varchar}
          - {name: seed, data_type: integer}
          - {name: version, data_type: varchar}
          - {name: is_current, data_type: boolean}
      - name: notes
        description: Warnings of the current results.
        columns:
          - {name: run_id, data_type: varchar}
          - {name: step, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: note, data_type: varchar}
          - {name: code, data_type: varchar}
          - {name: subject, data_type: varchar}
      - name: accepted_codes
        description: The study's `accept_warnings`.
        columns:
          - {name: code, data_type: varchar}
      - name: series
        description: One row per point and level of a source. A kind of `own` is a user's capacity factors.
        columns:
          - {name: series_id, data_type: bigint}
          - {name: source, data_type: varchar}
          - {name: kind, data_type: varchar}
          - {name: station, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
          - {name: level_m, data_type: double}
          - {name: area_km2, data_type: double}
          - {name: step_s, data_type: bigint}
          - {name: min_step_s, data_type: bigint}
          - {name: first_time, data_type: timestamp}
          - {name: last_time, data_type: timestamp}
          - {name: valid_steps, data_type: bigint}
          - {name: zone, data_type: varchar}  # by the site list
          - {name: elevation_m, data_type: double}  # of the ground, by the site list, the source or the file
          - {name: pressure_height_m, data_type: double}  # above the ground, as is the next
          - {name: temperature_height_m, data_type: double}
          - {name: is_sea_level_pressure, data_type: boolean}
          - {name: sampled_pressure_pa, data_type: double}  # where the study does not have the pressure stored
      - name: listed_sites
        description: The site list of a user's own series.
        columns:
          - {name: source, data_type: varchar}
          - {name: site_id, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: rated_mw, data_type: double}
          - {name: annual_cost_usd, data_type: double}
          - {name: max_units, data_type: integer}
          - {name: depth_m, data_type: double}
          - {name: distance_to_shore_km, data_type: double}
      - name: locations
        description: Depth and distance to shore of each series.
        columns:
          - {name: series_id, data_type: bigint}
          - {name: depth_m, data_type: double}
          - {name: distance_to_shore_km, data_type: double}
      - name: coastline
        description: "The coast near the series, thinned."
        columns:
          - {name: source, data_type: varchar}
          - {name: line, data_type: integer}
          - {name: position, data_type: integer}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
      - name: power_curves
        description: A user's or a calibration's curves for wind or currents, in kW or as shares of rated power.
        columns:
          - {name: technology, data_type: varchar}
          - {name: wind_speed_m_s, data_type: double}
          - {name: rated_mw, data_type: double}
          - {name: hub_height_m, data_type: double}
          - {name: rotor_diameter_m, data_type: double}
          - {name: air_density_kg_m3, data_type: double}
          - {name: season_cos, data_type: double}
          - {name: season_sin, data_type: double}
          - {name: fitted_step_s, data_type: bigint}
          - {name: power_kw, data_type: double}
          - {name: output_pu, data_type: double}
      - name: table_costs
        description: What a user's table of costs gives a technology, in dollars of the years beside them.
        columns:
          - {name: technology, data_type: varchar}
          - {name: capex_usd_per_kw, data_type: double}
          - {name: capex_dollar_year, data_type: integer}
          - {name: opex_usd_per_kw_year, data_type: double}
          - {name: opex_dollar_year, data_type: integer}
          - {name: variable_usd_per_mwh, data_type: double}
          - {name: variable_dollar_year, data_type: integer}
          - {name: life_years, data_type: double}
          - {name: discount_rate, data_type: double}
          - {name: cost_source, data_type: varchar}
      - name: thrust_curves
        description: The thrust coefficient of a user's or a reference turbine, where its file has one.
        columns:
          - {name: technology, data_type: varchar}
          - {name: wind_speed_m_s, data_type: double}
          - {name: thrust_coefficient, data_type: double}
      - name: power_matrices
        description: A user's wave matrices, in kW or as shares of rated power.
        columns:
          - {name: technology, data_type: varchar}
          - {name: period, data_type: varchar}
          - {name: height_m, data_type: double}
          - {name: period_s, data_type: double}
          - {name: power_kw, data_type: double}
          - {name: output_pu, data_type: double}
      - name: exclusions
        description: The study's exclusions; a NULL technology means all.
        columns:
          - {name: exclusion, data_type: varchar}
          - {name: position, data_type: integer}
          - {name: technology, data_type: varchar}
          - {name: keep, data_type: varchar}
          - {name: buffer_km, data_type: double}
      - name: exclusion_distances
        description: How far each series is outside an exclusion's shapes; negative inside them.
        columns:
          - {name: exclusion, data_type: varchar}
          - {name: series_id, data_type: bigint}
          - {name: outside_km, data_type: double}
      - name: zones
        description: The names of the study's polygons, whether or not they hold a site. Those that are sites have a middle.
        columns:
          - {name: zone, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
      - name: zone_places
        description: Places that are spread evenly over each zone that is a site. They are located as series are, by an id below zero.
        columns:
          - {name: series_id, data_type: bigint}
          - {name: zone, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
          - {name: area_km2, data_type: double}
      - name: outlines
        description: The edges of the zones and exclusions, thinned for drawing.
        columns:
          - {name: kind, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: line, data_type: integer}
          - {name: position, data_type: integer}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
      - name: series_zones
        description: The polygon that holds each series with coordinates; NULL outside them all.
        columns:
          - {name: series_id, data_type: bigint}
          - {name: zone, data_type: varchar}
      - name: partners
        description: The series that gives a daily current its shape within the day.
        columns:
          - {name: technology, data_type: varchar}
          - {name: series_id, data_type: bigint}
          - {name: partner_id, data_type: bigint}
      - name: wind_corrections
        description: The nearest row of a user's corrections to each wind series, or a raster's mean speed there. A mean without a height is at the hub.
        columns:
          - {name: technology, data_type: varchar}
          - {name: series_id, data_type: bigint}
          - {name: factor, data_type: double}
          - {name: offset_m_s, data_type: double}
          - {name: mean_speed_m_s, data_type: double}
          - {name: height_m, data_type: double}
      - name: cables
        description: A user's export cables. An AC cable's rating is in MVA.
        columns:
          - {name: technology, data_type: varchar}
          - {name: mode, data_type: varchar}
          - {name: cable, data_type: varchar}
          - {name: voltage_kv, data_type: double}
          - {name: rating_mw, data_type: double}
          - {name: r_ohm_km, data_type: double}
          - {name: c_uf_km, data_type: double}
          - {name: l_mh_km, data_type: double}
          - {name: cost_usd_m, data_type: double}
      - name: file_checks
        description: The outcomes of the checks that need the files themselves.
        columns:
          - {name: check_name, data_type: varchar}
          - {name: subject, data_type: varchar}
          - {name: passed, data_type: boolean}
          - {name: message, data_type: varchar}
