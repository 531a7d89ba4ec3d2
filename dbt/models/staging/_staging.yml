models:
  - {name: stg_series, description: "Each series with its depth, distance to shore, zone and the span of its source."}
  - {name: stg_wind, description: "Wind speed at the level of the series, and the air if it was read."}
  - {name: stg_wind_steps, description: Wind speed with a row for each step.}
  - {name: stg_waves, description: Significant wave height and whichever periods the source has.}
  - {name: stg_currents, description: Horizontal current speed.}

unit_tests:
  - name: wind_speed_is_given_or_the_length_of_its_components
    model: stg_wind
    given:
      - input: source('lake', 'wind')
        rows: &vectors
          - {series_id: 1, speed_m_s: "[7, null]"}
          - {series_id: 2, eastward_m_s: "[-3, 3]", northward_m_s: "[4, null]"}
          - {series_id: 3, speed_m_s: "[7, null]", eastward_m_s: "[3, 3]", northward_m_s: "[4, 4]"}
    expect: &speeds
      rows:
        - {series_id: 1, speeds_m_s: "[7, null]"}
        - {series_id: 2, speeds_m_s: "[5, null]"}
        - {series_id: 3, speeds_m_s: "[7, 5]"}

  - name: current_speed_is_given_or_the_length_of_its_components
    model: stg_currents
    given:
      - {input: "source('lake', 'current')", rows: *vectors}
    expect: *speeds
