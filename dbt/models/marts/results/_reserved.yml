models:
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
