models:
  - name: weekly_inflow
    description: "One row per forecast, plant and week that has four days of flow."
    data_tests:
      - key: {name: key_weekly_inflow, arguments: {columns: [forecast, plant, week]}}
      - bounds:
          name: bounds_weekly_inflow
          arguments:
            conditions:
              - isfinite(flow_m3_s)
    columns:
      - {name: forecast, data_type: varchar, description: "The forecast, as named in the study."}
      - {name: plant, data_type: varchar, description: "The hydro plant, as its source names it."}
      - {name: week, data_type: date, description: Its first day.}
      - {name: flow_m3_s, data_type: double, description: Mean flow.}
      - {name: is_held_out, data_type: boolean, description: Whether it is kept out of training.}

  - name: inflow_forecasts
    description: "One row per forecast, method, plant, lead and week that is held out or lies beyond the data."
    data_tests:
      - key: {name: key_inflow_forecasts, arguments: {columns: [forecast, method, plant, lead_weeks, week]}}
      - bounds:
          name: bounds_inflow_forecasts
          arguments:
            conditions:
              - isfinite(forecast_m3_s)
    columns:
      - {name: forecast, data_type: varchar, description: "The forecast, as named in the study."}
      - {name: method, data_type: varchar, description: "mlp, or one of the baselines persistence and seasonal_ar."}
      - {name: plant, data_type: varchar, description: "The hydro plant, as its source names it."}
      - {name: lead_weeks, data_type: integer, description: 1 is the week after the last one known.}
      - {name: week, data_type: date, description: The first day of the week that is forecast.}
      - {name: forecast_m3_s, data_type: double, description: Its forecast mean flow.}
      - {name: observed_m3_s, data_type: double, description: "Its observed mean flow, where that is known."}

  - name: inflow_scores
    description: "One row per forecast, method, plant and lead, over the held-out weeks."
    data_tests:
      - key: {name: key_inflow_scores, arguments: {columns: [forecast, method, plant, lead_weeks]}}
      - bounds:
          name: bounds_inflow_scores
          arguments:
            conditions:
              - mape >= 0
              - nse <= 1
    columns:
      - {name: forecast, data_type: varchar, description: "The forecast, as named in the study."}
      - {name: method, data_type: varchar, description: "mlp, or one of the baselines persistence and seasonal_ar."}
      - {name: plant, data_type: varchar, description: "The hydro plant, as its source names it."}
      - {name: lead_weeks, data_type: integer, description: 1 is the week after the last one known.}
      - {name: mape, data_type: double, description: "Mean absolute error as a share of the observed flow, over weeks whose flow is above zero."}
      - {name: nse, data_type: double, description: "Nash-Sutcliffe efficiency: 1 is perfect, and 0 is as good as the mean of those weeks."}
      - {name: weeks, data_type: integer, description: Weeks scored.}
