sources:
  - name: lake
    tables:
      - name: timeless_sets
        description: Generated sets whose days are drawn one by one.
        columns:
          - {name: scenario_set, data_type: varchar}
      - name: frontiers
        description: The study's frontiers.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: risk, data_type: varchar}
          - {name: method, data_type: varchar}
          - {name: scenario_set, data_type: varchar}
          - {name: alpha, data_type: double}
          - {name: mean_weight, data_type: double}
          - {name: radius_km, data_type: double}
          - {name: settings, data_type: varchar}
          - {name: window_days, data_type: integer}
          - {name: real_set, data_type: varchar}
          - {name: holdout_set, data_type: varchar}
          - {name: demand, data_type: varchar}
          - {name: flat_demand_mw, data_type: double}
          - {name: prices, data_type: varchar}
          - {name: flat_price_usd_per_mwh, data_type: double}
          - {name: buy_mw, data_type: double}
          - {name: sell_mw, data_type: double}
          - {name: fee_usd_per_mwh, data_type: double}
          - {name: bought_co2_t_per_mwh, data_type: double}
          - {name: link_mw, data_type: double}
          - {name: one_hub, data_type: boolean}
          - {name: max_total_mw, data_type: double}
      - name: frontier_limits
        description: The study's limits on MW.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: limit_number, data_type: integer}
          - {name: zone, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: min_mw, data_type: double}
          - {name: max_mw, data_type: double}
      - name: generated_sets
        description: One row per generated scenario set.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: method, data_type: varchar}
          - {name: seed, data_type: integer}
      - name: generated_steps
        description: The place in the year of each generated day.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: scenario, data_type: integer}
          - {name: year, data_type: integer}
          - {name: month, data_type: integer}
          - {name: day_of_year, data_type: integer}
      - name: generated_scenarios
        description: Each site's generated capacity factors, a year at a time.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: site_id, data_type: varchar}
          - {name: first_scenario, data_type: integer}
          - {name: millionths, data_type: "integer[]"}
      - name: training_history
        description: Losses of each GAN.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: step, data_type: integer}
          - {name: critic_loss, data_type: double}
          - {name: generator_loss, data_type: double}
          - {name: gradient_penalty, data_type: double}
          - {name: validation_error, data_type: double}
          - {name: is_chosen, data_type: boolean}
      - name: array_scores
        description: Scores worked out on arrays.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: compared_with, data_type: varchar}
          - {name: metric, data_type: varchar}
          - {name: value, data_type: double}
      - name: mmd_resamples
        description: Resampled maximum mean discrepancies.
        columns:
          - {name: scenario_set, data_type: varchar}
          - {name: compared_with, data_type: varchar}
          - {name: pair, data_type: varchar}
          - {name: resample, data_type: integer}
          - {name: mmd, data_type: double}
      - name: solved_points
        description: What the solver says of each point. Every other figure is recomputed from its allocation.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: status, data_type: varchar}
          - {name: has_plan, data_type: boolean}
          - {name: label, data_type: varchar}
          - {name: lcoe_limit_usd_per_mwh, data_type: double}
          - {name: bound_mw, data_type: double}
          - {name: solve_seconds, data_type: double}
          - {name: share_met_target, data_type: double}
          - {name: highest_share_met, data_type: double}
          - {name: cost_usd, data_type: double}  # by the solver's own sum
          - {name: bound_usd, data_type: double}
      - name: solved_allocations
        description: The plans.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: site_id, data_type: varchar}
          - {name: units, data_type: integer}
          - {name: built_units, data_type: integer}
          - {name: capacity_mw, data_type: double}
      - name: solved_centres
        description: A centre whose disc holds all units of a technology.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: technology, data_type: varchar}
          - {name: site_id, data_type: varchar}
      - name: cvar_bands
        description: Resampled CVaR and mean of each plan on each scenario set.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: scenario_set, data_type: varchar}
          - {name: cvar_mw_p05, data_type: double}
          - {name: cvar_mw_p95, data_type: double}
          - {name: mean_mw_p05, data_type: double}
          - {name: mean_mw_p95, data_type: double}
      - name: gain_bands
        description: The difference in CVaR between two plans, over the same resamples.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: compared_with_point, data_type: integer}
          - {name: scenario_set, data_type: varchar}
          - {name: gain_mw_p05, data_type: double}
          - {name: gain_mw_p95, data_type: double}
      - name: expected_cvar
        description: Cross-validated CVaR of each plan.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: cvar_mw, data_type: double}
          - {name: cvar_mw_p05, data_type: double}
          - {name: cvar_mw_p95, data_type: double}
      - name: expected_gain_bands
        description: The band on the difference between two of those.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: compared_with_point, data_type: integer}
          - {name: gain_mw_p05, data_type: double}
          - {name: gain_mw_p95, data_type: double}
      - name: limit_costs
        description: What each plan would gain without each limit.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: limit_number, data_type: integer}
          - {name: cost_mw, data_type: double}
          - {name: cost_usd, data_type: double}
      - name: solved_parts
        description: The size of each plan's stores and backup plant.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: part_number, data_type: integer}
          - {name: mw, data_type: double}
          - {name: mwh, data_type: double}
          - {name: charge_mw, data_type: double}
      - name: supply_steps
        description: What each plan of a supply leaves unserved, buys and sells, step by step.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: scenario_set, data_type: varchar}
          - {name: is_by_rule, data_type: boolean}
          - {name: scenario, data_type: integer}
          - {name: unserved_mw, data_type: double}
          - {name: bought_mw, data_type: double}
          - {name: sold_mw, data_type: double}
          - {name: marginal_cost_usd_per_mwh, data_type: double}
      - name: part_steps
        description: What each of its stores holds, and each backup plant makes.
        columns:
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: scenario_set, data_type: varchar}
          - {name: is_by_rule, data_type: boolean}
          - {name: scenario, data_type: integer}
          - {name: part_number, data_type: integer}
          - {name: start_mwh, data_type: double}  # the level before the step, where a store starts afresh
          - {name: stored_mwh, data_type: double}
          - {name: made_mw, data_type: double}
