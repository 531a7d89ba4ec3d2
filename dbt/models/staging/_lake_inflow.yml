sources:
  - name: lake
    tables:
      - name: hydrology
        description: "Flow in m³/s or rain in mm, from the start of each interval."
        columns:
          - {name: source, data_type: varchar}
          - {name: station, data_type: varchar}
          - {name: time, data_type: timestamp}
          - {name: step_s, data_type: bigint}
          - {name: value, data_type: double}
      - name: forecast_inputs
        description: "The study's forecasts."
        columns:
          - {name: forecast, data_type: varchar}
          - {name: flow, data_type: varchar}
          - {name: rain, data_type: varchar}
          - {name: holdout_start, data_type: date}
      - name: predicted_inflow
        description: "Forecasts of the held-out weeks, and of those after the data."
        columns:
          - {name: forecast, data_type: varchar}
          - {name: method, data_type: varchar}
          - {name: plant, data_type: varchar}
          - {name: lead_weeks, data_type: integer}
          - {name: week, data_type: date}
          - {name: flow_m3_s, data_type: double}
