models:
  - name: scenario_prices
    description: "One row per source of prices and step of a real scenario set that it covers."
    data_tests:
      - key: {name: key_scenario_prices, arguments: {columns: [source, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_scenario_prices
          arguments:
            conditions:
              - isfinite(price_usd_per_mwh)
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: price_usd_per_mwh, data_type: double, description: "The mean price in the step, repeated if the study asks for that."}

  - name: frontier_capture_prices
    description: "One row per plan of any frontier, real scenario set and source of prices: what its fleet's output is worth."
    data_tests:
      - key: {name: key_frontier_capture_prices, arguments: {columns: [frontier, point, scenario_set, source]}}
      - bounds:
          name: bounds_frontier_capture_prices
          arguments:
            conditions:
              - hours > 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: step_hours, data_type: integer, description: "The step of the set. Longer ones hide the cheap sunny hours."}
      - {name: hours, data_type: integer, description: "The hours that have both weather and a price."}
      - {name: mean_price_usd_per_mwh, data_type: double, description: "The mean price in them."}
      - {name: capture_price_usd_per_mwh, data_type: double, description: "The price weighted by the fleet's output, with none of it stored or curtailed."}
      - {name: value_factor, data_type: double, description: "The capture price over the mean price."}
      - {name: is_of_its_market, data_type: boolean, description: "Whether the frontier buys or sells at these prices."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
