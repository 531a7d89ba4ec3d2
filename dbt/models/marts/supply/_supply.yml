models:
  - name: scenario_demand
    description: "One row per demand and step of a real scenario set that it covers."
    data_tests:
      - key: {arguments: {columns: [source, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_scenario_demand
          arguments:
            conditions:
              - demand_mw >= 0
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: demand_mw, data_type: double, description: "Mean demand in the step, scaled and repeated if the study asks for that."}

  - name: frontier_dispatch
    description: "One row per plan of a shortfall frontier and step, on its own set and on its real and held-out steps."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_dispatch
          arguments:
            conditions:
              - abs(output_mw + discharge_mw + unserved_mw - demand_mw - charge_mw - curtailed_mw) <= 1e-6 * (1 + demand_mw + output_mw)
              - least(unserved_mw + discharge_mw, curtailed_mw + charge_mw) <= 1e-6 * (1 + demand_mw + output_mw)
              - demand_mw is not null and unserved_mw >= 0 and stored_mwh >= -1e-6
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: time, data_type: timestamp, description: "The start of the step in UTC; NULL on a generated set."}
      - {name: demand_mw, data_type: double, description: "Demand."}
      - {name: output_mw, data_type: double, description: "What the fleet could give."}
      - {name: charge_mw, data_type: double, description: "What the store takes in, before its loss."}
      - {name: discharge_mw, data_type: double, description: "What it gives out."}
      - {name: stored_mwh, data_type: double, description: "What it holds at the end of the step."}
      - {name: curtailed_mw, data_type: double, description: "Output that is neither used nor stored."}
      - {name: unserved_mw, data_type: double, description: "Demand that is not met."}

  - name: frontier_shortfalls
    description: "One row per plan and run of steps in which some demand is not met."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, first_scenario]}}
      - bounds:
          name: bounds_frontier_shortfalls
          arguments:
            conditions:
              - hours > 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: first_scenario, data_type: integer, description: "Its first step."}
      - {name: first_time, data_type: timestamp, description: "When that begins, in UTC; NULL on a generated set."}
      - {name: hours, data_type: integer, description: "Its length."}
      - {name: unserved_mwh, data_type: double, description: "The energy that is not served."}
      - {name: peak_unserved_mw, data_type: double, description: "The most in any of its steps."}

  - name: frontier_supply_years
    description: "One row per plan of a shortfall frontier, set and calendar year."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, year]}}
      - bounds:
          name: bounds_frontier_supply_years
          arguments:
            conditions:
              - share_met between -1e-9 and 1
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: year, data_type: integer, description: "The year; generated ones count from 0."}
      - {name: hours, data_type: integer, description: "The hours of it that have both weather and demand."}
      - {name: demand_mwh, data_type: double, description: "Energy demanded in them."}
      - {name: unserved_mwh, data_type: double, description: "Energy not served."}
      - {name: output_mwh, data_type: double, description: "What the fleet could give."}
      - {name: curtailed_mwh, data_type: double, description: "What is neither used nor stored."}
      - {name: share_met, data_type: double, description: "Energy served over energy demanded."}
      - {name: shortfall_hours, data_type: integer, description: "Hours in which some demand is not met."}
      - {name: peak_storage_mw, data_type: double, description: "The store's fastest charging or discharging."}
      - {name: peak_stored_mwh, data_type: double, description: "The most that it holds."}

  - name: frontier_supply
    description: "One row per plan of a shortfall frontier and set on which it is dispatched."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set]}}
      - bounds:
          name: bounds_frontier_supply
          arguments:
            conditions:
              - peak_storage_use <= 1 + 1e-6
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: share_met, data_type: double, description: "Energy served over energy demanded."}
      - {name: worst_year_share_met, data_type: double, description: "The same in the worst calendar year, of those with 30 days or more."}
      - {name: worst_year, data_type: integer, description: "That year."}
      - {name: served_mwh_per_year, data_type: double, description: "Energy served in a mean year."}
      - {name: cost_usd_per_mwh_served, data_type: double, description: "The yearly cost of fleet and store over that."}
      - {name: last_percent_usd, data_type: double, description: "The extra yearly cost for each further per cent met, from the plan with the next lower target."}
      - {name: last_percent_usd_per_mwh, data_type: double, description: "The same for each further MWh served."}
      - {name: share_curtailed, data_type: double, description: "Of the fleet's output."}
      - {name: shortfall_hours_per_year, data_type: double, description: "Hours in which some demand is not met."}
      - {name: shortfalls_per_year, data_type: double, description: "Runs of such hours."}
      - {name: longest_shortfall_hours, data_type: integer, description: "The longest run."}
      - {name: peak_storage_use, data_type: double, description: "The most of its rating or its size that the store ever uses."}
