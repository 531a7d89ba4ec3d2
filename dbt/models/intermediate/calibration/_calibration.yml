models:
  - {name: int_calibration_fleet, description: Installed capacity by day and cell.}
  - {name: int_calibration_steps, description: "Production over installed capacity, at each step of the weather."}

unit_tests:
  - name: production_is_averaged_around_each_stamp_and_normalised
    model: int_calibration_steps
    given:
      - {input: "source('lake', 'calibration_inputs')", rows: [{calibration: c, wind: w, production: p}]}
      - input: source('lake', 'series')
        rows: [{series_id: 1, source: w, kind: wind, step_s: 3600, first_time: "2020-01-01 23:00:00"}]
      - input: ref('stg_wind_steps')
        rows:
          - {series_id: 1, time: "2020-01-01 23:00:00"}
          - {series_id: 1, time: "2020-01-02 00:00:00"}
          - {series_id: 1, time: "2020-01-02 01:00:00"}
      - input: source('lake', 'production')
        rows:
          - {source: p, time: "2020-01-01 22:00:00", step_s: 3600, power_mw: 10}
          - {source: p, time: "2020-01-01 23:00:00", step_s: 3600, power_mw: 30}
          - {source: p, time: "2020-01-02 00:00:00", step_s: 900, power_mw: 40}
          - {source: p, time: "2020-01-02 00:15:00", step_s: 900, power_mw: 100}
          - {source: p, time: "2020-01-02 00:30:00", step_s: 900, power_mw: 7}
      - input: ref('int_calibration_fleet')
        rows:
          - {calibration: c, day: 2020-01-01, capacity_mw: 100}
          - {calibration: c, day: 2020-01-02, capacity_mw: 200}
    expect:  # the last stamp has only a quarter of its hour
      rows: [{production_mw: 20, observed_pu: 0.2}, {production_mw: 50, observed_pu: 0.25}]
