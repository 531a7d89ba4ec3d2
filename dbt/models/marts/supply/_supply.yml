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
    description: "One row per plan of a shortfall frontier and step, on its own set and on its real and held-out steps. It is the best dispatch, which knows the future."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_dispatch
          arguments:
            conditions: &balances
              - >-
                abs(output_mw + discharge_mw + backup_mw + bought_mw + unserved_mw - demand_mw - charge_mw - sold_mw - curtailed_mw)
                <= 1e-6 * (1 + demand_mw + output_mw)
              - least(backup_mw + bought_mw + unserved_mw, curtailed_mw) <= 1e-6 * (1 + demand_mw + output_mw)
              - demand_mw is not null and least(unserved_mw, bought_mw, sold_mw) >= 0 and stored_mwh >= -1e-6
              - bought_mw + sold_mw = 0 or price_usd_per_mwh is not null
    columns: &dispatch
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: time, data_type: timestamp, description: "The start of the step in UTC; NULL on a generated set."}
      - {name: demand_mw, data_type: double, description: "Demand."}
      - {name: output_mw, data_type: double, description: "What the fleet could give."}
      - {name: charge_mw, data_type: double, description: "What the stores draw."}
      - {name: discharge_mw, data_type: double, description: "What they deliver."}
      - {name: stored_mwh, data_type: double, description: "What they hold at the end of the step."}
      - {name: curtailed_mw, data_type: double, description: "Output that is not used, stored or sold."}
      - {name: unserved_mw, data_type: double, description: "Demand that nothing serves."}
      - {name: backup_mw, data_type: double, description: "What backup plant makes."}
      - {name: bought_mw, data_type: double, description: "What is bought."}
      - {name: sold_mw, data_type: double, description: "What is sold."}
      - {name: price_usd_per_mwh, data_type: double, description: "The market's price, without its fee."}
      - {name: running_cost_usd, data_type: double, description: "The step's fuel and purchases, less its sales."}
      - {name: emissions_t, data_type: double, description: "Their CO2; NULL if that of a source in use is not stated."}
      - {name: marginal_cost_usd_per_mwh, data_type: double, description: "What a further MWh of demand in this step would add to the least cost. Only for the best dispatch on its own set."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_rule_dispatch
    description: "The same by a simple rule that does not know the future. It has no rows where that rule is the best."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_rule_dispatch
          arguments:
            conditions: *balances
    columns: *dispatch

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
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_supply_years
    description: "One row per plan of a shortfall frontier, set and calendar year."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, year]}}
      - bounds:
          name: bounds_frontier_supply_years
          arguments:
            conditions:
              - share_met <= 1
              - share_met >= -1e-9 or backup_mwh + bought_mwh > 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: year, data_type: integer, description: "The year; generated ones count from 0."}
      - {name: hours, data_type: integer, description: "The hours of it that have both weather and demand."}
      - {name: demand_mwh, data_type: double, description: "Energy demanded in them."}
      - {name: unserved_mwh, data_type: double, description: "Energy not served."}
      - {name: output_mwh, data_type: double, description: "What the fleet could give."}
      - {name: curtailed_mwh, data_type: double, description: "What is not used, stored or sold."}
      - {name: share_met, data_type: double, description: "1 less what is unserved, bought or made by backup plant, over the energy demanded."}
      - {name: shortfall_hours, data_type: integer, description: "Hours in which some demand is not met."}
      - {name: peak_storage_mw, data_type: double, description: "The stores' fastest charging or discharging."}
      - {name: peak_stored_mwh, data_type: double, description: "The most that they hold."}
      - {name: backup_mwh, data_type: double, description: "What backup plant makes."}
      - {name: bought_mwh, data_type: double, description: "What is bought."}
      - {name: sold_mwh, data_type: double, description: "What is sold."}
      - {name: peak_unserved_mw, data_type: double, description: "The most that goes unserved in a step."}
      - {name: peak_bought_mw, data_type: double, description: "The most that is bought in one."}
      - {name: peak_sold_mw, data_type: double, description: "The most that is sold."}
      - {name: emissions_t, data_type: double, description: "The CO2 of backup plant and purchases; NULL if that of a source in use is not stated."}
      - {name: cost_usd_per_year, data_type: double, description: "All costs less sales, for 8,766 such hours."}
      - {name: rule_share_met, data_type: double, description: "share_met if the parts are run by the simple rule."}
      - {name: rule_unserved_mwh, data_type: double, description: "What then goes unserved."}
      - {name: rule_peak_unserved_mw, data_type: double, description: "The most of that in a step."}
      - {name: rule_cost_usd_per_year, data_type: double, description: "The cost then, with no charge for what is unserved."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_supply
    description: "One row per plan of a shortfall frontier and set on which it is dispatched."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set]}}
      - bounds:
          name: bounds_frontier_supply
          arguments:
            conditions:
              - peak_storage_use <= 1 + 1e-6
              - peak_connection_use <= 1 + 1e-6
              - share_unserved <= 1e-7 or not must_serve_all
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: share_met, data_type: double, description: "1 less what is unserved, bought or made by backup plant, over the energy demanded."}
      - {name: worst_year_share_met, data_type: double, description: "The same in the worst calendar year, of those with 30 days or more."}
      - {name: worst_year, data_type: integer, description: "That year."}
      - {name: served_mwh_per_year, data_type: double, description: "Energy served in a mean year."}
      - {name: cost_usd_per_mwh_served, data_type: double, description: "All costs less sales, over that."}
      - {name: last_percent_usd, data_type: double, description: "The extra yearly cost for each further per cent met, from the plan with the next lower target."}
      - {name: last_percent_usd_per_mwh, data_type: double, description: "The same for each further MWh met."}
      - {name: share_curtailed, data_type: double, description: "Of the fleet's output."}
      - {name: shortfall_hours_per_year, data_type: double, description: "Hours in which some demand is not met."}
      - {name: shortfalls_per_year, data_type: double, description: "Runs of such hours."}
      - {name: longest_shortfall_hours, data_type: integer, description: "The longest run."}
      - {name: peak_storage_use, data_type: double, description: "The most of its rating or its size that any store ever uses."}
      - {name: cost_usd_per_year, data_type: double, description: "All costs less sales, in a mean year of this set."}
      - {name: dearest_year_cost_usd, data_type: double, description: "The same in the dearest calendar year, of those that are nine tenths whole."}
      - {name: dearest_year, data_type: integer, description: "That year."}
      - {name: share_from_backup, data_type: double, description: "What backup plant makes, over the energy demanded."}
      - {name: share_bought, data_type: double, description: "What is bought, likewise."}
      - {name: share_unserved, data_type: double, description: "What nothing serves, likewise."}
      - {name: sold_mwh_per_year, data_type: double, description: "What is sold in a mean year."}
      - {name: emissions_t_per_year, data_type: double, description: "The CO2 of backup plant and purchases; NULL if that of a source in use is not stated."}
      - {name: backup_needed_mw, data_type: double, description: "The further backup plant that would serve all that is unserved, with the stores run as they are."}
      - {name: rule_share_met, data_type: double, description: "share_met if the parts are run by a simple rule that does not know the future."}
      - {name: rule_share_unserved, data_type: double, description: "What then goes unserved."}
      - {name: rule_cost_usd_per_year, data_type: double, description: "The cost then, with no charge for what is unserved."}
      - {name: rule_backup_needed_mw, data_type: double, description: "The further backup plant that would serve that."}
      - {name: peak_connection_use, data_type: double, description: "The most of buy_mw or sell_mw that is ever used; NULL without a market."}
      - {name: must_serve_all, data_type: boolean, description: "Whether nothing may go unserved: on its own set, with backup plant or a market."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
