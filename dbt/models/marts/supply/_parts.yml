models:
  - name: frontier_parts
    description: "One row per plan and store or backup plant of its frontier, built or not."
    data_tests:
      - key: {name: key_frontier_parts, arguments: {columns: [frontier, point, part]}}
      - bounds:
          name: bounds_frontier_parts
          arguments:
            conditions:
              - mw >= 0 and mwh >= 0 and charge_mw >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: part, data_type: varchar, description: "The store or backup plant, by its name or its device."}
      - {name: part_number, data_type: integer, description: "Its place among the frontier's parts, from 0, the stores first."}
      - {name: kind, data_type: varchar, description: "store or backup."}
      - {name: mw, data_type: double, description: "Its rating, on what it delivers."}
      - {name: mwh, data_type: double, description: "A store's size."}
      - {name: charge_mw, data_type: double, description: "A store's rating on what it draws."}
      - {name: annual_cost_usd, data_type: double, description: "Its yearly cost, without fuel."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_part_dispatch
    description: "One row per plan, dispatch, part and step. A frontier for which the simple rule is the best has only the one dispatch."
    data_tests:
      - key: {name: key_frontier_part_dispatch, arguments: {columns: [frontier, point, scenario_set, is_by_rule, part, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_part_dispatch
          arguments:
            conditions:
              - delivered_mw >= 0 and stored_mwh >= -1e-6
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: is_by_rule, data_type: boolean, description: "Whether this is the dispatch by the simple rule, and not the best one."}
      - {name: part, data_type: varchar, description: "The store or backup plant, by its name or its device."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: charge_mw, data_type: double, description: "What a store draws."}
      - {name: delivered_mw, data_type: double, description: "What the part delivers."}
      - {name: stored_mwh, data_type: double, description: "What a store holds at the end of the step; NULL for backup plant."}
      - {name: start_mwh, data_type: double, description: "What it holds before the step, where it starts afresh; otherwise NULL."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_part_use
    description: "One row per plan, dispatch and part: how much it is used."
    data_tests:
      - key: {name: key_frontier_part_use, arguments: {columns: [frontier, point, scenario_set, is_by_rule, part]}}
      - bounds:
          name: bounds_frontier_part_use
          arguments:
            conditions:
              - peak_use <= 1 + 1e-6
              - abs(cycle_gain) <= 1e-5
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: is_by_rule, data_type: boolean, description: "Whether this is the dispatch by the simple rule, and not the best one."}
      - {name: part, data_type: varchar, description: "The store or backup plant, by its name or its device."}
      - {name: delivered_mwh_per_year, data_type: double, description: "What it delivers in a mean year."}
      - {name: charged_mwh_per_year, data_type: double, description: "What a store draws."}
      - {name: full_load_hours, data_type: double, description: "What it delivers in a year, over its rating."}
      - {name: cycles_per_year, data_type: double, description: "What leaves a store in a year, over its size."}
      - {name: running_cost_usd, data_type: double, description: "Of backup plant, in a mean year."}
      - {name: emissions_t_per_year, data_type: double, description: "Its CO2; NULL where that is not stated."}
      - {name: peak_use, data_type: double, description: "The most of any rating or size that it ever uses."}
      - {name: cycle_gain, data_type: double, description: "For a cyclic store, its last level less its first, over its size. It must be 0."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
