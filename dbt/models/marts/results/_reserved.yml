models:
  - name: calibration_scores
    description: Reserved, and always empty. One row per calibration and method.
    data_tests:
      - key: {arguments: {columns: [calibration, method]}}
      - bounds:
          name: bounds_calibration_scores
          arguments:
            conditions:
              - r2 <= 1
              - mae >= 0
    columns:
      - {name: calibration, data_type: varchar, description: The calibration.}
      - {name: method, data_type: varchar, description: How it was fitted.}
      - {name: r2, data_type: double, description: Mean over the test folds.}
      - {name: mae, data_type: double, description: Mean absolute error.}
      - {name: mad, data_type: double, description: Median absolute error.}
      - {name: allocation_error, data_type: double, description: Error in the map of capacity.}

  - name: calibration_capacity
    description: Reserved, and always empty. One row per calibration and cell.
    data_tests:
      - key: {arguments: {columns: [calibration, latitude, longitude]}}
      - bounds:
          name: bounds_calibration_capacity
          arguments:
            conditions:
              - share between 0 and 1
    columns:
      - {name: calibration, data_type: varchar, description: The calibration.}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
      - {name: share, data_type: double, description: The cell's share of capacity.}

  - name: break_even
    description: Reserved, and always empty. One row per expansion, plan and year.
    data_tests:
      - key: {arguments: {columns: [expansion, frontier, point, year]}}
      - bounds:
          name: bounds_break_even
          arguments:
            conditions:
              - lcoe_usd_per_mwh > 0
    columns:
      - {name: expansion, data_type: varchar, description: The expansion.}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: year, data_type: integer, description: The year by which it is built.}
      - {name: lcoe_usd_per_mwh, data_type: double, description: The plan's LCOE.}
      - {name: break_even_usd_per_mwh, data_type: double, description: The LCOE at which it would be built.}
      - {name: cost_reduction, data_type: double, description: The share by which its cost must fall.}

  - name: inflow_scores
    description: Reserved, and always empty. One row per forecast, method, plant and lead.
    data_tests:
      - key: {arguments: {columns: [forecast, method, plant, lead_weeks]}}
      - bounds:
          name: bounds_inflow_scores
          arguments:
            conditions:
              - mape >= 0
              - nse <= 1
    columns:
      - {name: forecast, data_type: varchar, description: The forecast.}
      - {name: method, data_type: varchar, description: The forecaster.}
      - {name: plant, data_type: varchar, description: The hydro plant.}
      - {name: lead_weeks, data_type: integer, description: Weeks ahead.}
      - {name: mape, data_type: double, description: Mean absolute percentage error.}
      - {name: nse, data_type: double, description: Nash-Sutcliffe efficiency.}
