# A row of these tables is a stretch, with its values in lists: see macros/stretches.sql.
sources:
  - name: lake
    tables:
      - name: wind
        description: Wind, as a speed or as components; with the air, if a technology follows its density.
        columns:
          - {name: series_id, data_type: bigint}
          - &day {name: day, data_type: date}
          - &start {name: start_s, data_type: integer}
          - &spacing {name: spacing_s, data_type: integer}
          - &whole {name: is_whole_day, data_type: boolean}
          - {name: speed_m_s, data_type: "float[]"}
          - {name: eastward_m_s, data_type: "float[]"}
          - {name: northward_m_s, data_type: "float[]"}
          - {name: pressure_pa, data_type: "float[]"}
          - {name: air_temperature_c, data_type: "float[]"}
      - name: wave
        description: Sea states.
        columns:
          - {name: series_id, data_type: bigint}
          - *day
          - *start
          - *spacing
          - *whole
          - {name: significant_height_m, data_type: "float[]"}
          - {name: peak_period_s, data_type: "float[]"}
          - {name: energy_period_s, data_type: "float[]"}
      - name: current
        description: Currents, as a speed or as components.
        columns:
          - {name: series_id, data_type: bigint}
          - *day
          - *start
          - *spacing
          - *whole
          - {name: speed_m_s, data_type: "float[]"}
          - {name: eastward_m_s, data_type: "float[]"}
          - {name: northward_m_s, data_type: "float[]"}
      - name: sun
        description: Irradiance at the middle of the span that it covers, and the air around the panel.
        columns:
          - {name: series_id, data_type: bigint}
          - *day
          - *start
          - *spacing
          - *whole
          - {name: global_w_m2, data_type: "float[]"}
          - {name: direct_normal_w_m2, data_type: "float[]"}
          - {name: direct_w_m2, data_type: "float[]"}
          - {name: diffuse_w_m2, data_type: "float[]"}
          - {name: air_temperature_c, data_type: "float[]"}
          - {name: surface_wind_m_s, data_type: "float[]"}
      - name: own_capacity_factors
        description: A user's net capacity factors.
        columns:
          - {name: series_id, data_type: bigint}
          - *day
          - *start
          - *spacing
          - *whole
          - {name: capacity_factor, data_type: "double[]"}
      - name: solar_output
        description: Gross output of solar plants, as a share of rated power.
        columns:
          - {name: technology, data_type: varchar}
          - {name: series_id, data_type: bigint}
          - *day
          - *start
          - *spacing
          - *whole
          - {name: output_pu, data_type: "double[]"}
