models:
  - {name: int_hydrology_days, description: "Flow in m³/s and rain in mm a day, by day."}
  - {name: int_hydrology_weeks, description: The same by week.}

unit_tests:
  - name: rain_adds_up_within_a_day_and_flow_is_averaged
    model: int_hydrology_days
    given:
      - {input: "source('lake', 'forecast_inputs')", rows: [{forecast: f, flow: q, rain: r}]}
      - input: source('lake', 'hydrology')
        rows:
          - {source: q, station: a, time: "2020-01-01 00:00:00", step_s: 43200, value: 10}
          - {source: q, station: a, time: "2020-01-01 12:00:00", step_s: 43200, value: 20}
          - {source: r, station: a, time: "2020-01-01 00:00:00", step_s: 43200, value: 1}
          - {source: r, station: a, time: "2020-01-01 12:00:00", step_s: 43200, value: 2}
          - {source: r, station: b, time: "2020-01-01 00:00:00", step_s: 3600, value: 5}
    expect:
      rows: [{quantity: flow, rate: 15}, {quantity: rain, rate: 3}]
