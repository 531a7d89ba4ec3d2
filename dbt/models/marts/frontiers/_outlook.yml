models:
  - name: frontier_gains
    description: One row per pair of plans and comparable set. Of over 25 plans, each is paired with its neighbours and the first.
    data_tests:
      - key: {arguments: {columns: [frontier, point, compared_with_point, scenario_set]}}
      - bounds:
          name: bounds_frontier_gains
          arguments:
            conditions:
              - gain_mw_p05 <= gain_mw_p95
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: compared_with_point, data_type: integer, description: "The other plan."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: gain_mw, data_type: double, description: "The plan's CVaR less the other's."}
      - {name: gain_mw_p05, data_type: double, description: "The low end of its 90% band, with both plans on the same resamples."}
      - {name: gain_mw_p95, data_type: double, description: "The high end."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_comparisons
    description: One row per plan and cheaper plan of frontier_gains, with whether the dearer one is really firmer.
    data_tests:
      - key: {arguments: {columns: [frontier, point, compared_with_point]}}
      - bounds:
          name: bounds_frontier_comparisons
          arguments:
            conditions:
              - verdict in ('real', 'unproven', 'reverses', 'within_gap', 'no_gain', 'untested')
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: compared_with_point, data_type: integer, description: "The cheaper plan; on a critical line, the more productive one."}
      - {name: is_step, data_type: boolean, description: "Whether the two are neighbours on the frontier."}
      - {name: extra_lcoe_usd_per_mwh, data_type: double, description: "The plan's LCOE less the other's."}
      - {name: promised_gain_mw, data_type: double, description: "The gain in CVaR on the frontier's own set."}
      - {name: expected_gain_mw, data_type: double, description: "The gain in expected_cvar_mw."}
      - {name: expected_gain_mw_p05, data_type: double, description: "The low end of its 90% band."}
      - {name: expected_gain_mw_p95, data_type: double, description: "The high end."}
      - {name: holdout_gain_mw, data_type: double, description: "The gain on held-out steps of the same length."}
      - {name: holdout_gain_mw_p05, data_type: double, description: "The low end of its 90% band."}
      - {name: holdout_gain_mw_p95, data_type: double, description: "The high end."}
      - {name: verdict, data_type: varchar, description: "real, unproven, reverses (its band on unseen years lies below zero), within_gap (of the solver), no_gain or untested."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_years
    description: One row per plan and calendar year, on every set that keeps time.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, year]}}
      - bounds:
          name: bounds_frontier_years
          arguments:
            conditions:
              - coverage > 0 and coverage <= 1
              - energy_mwh >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: year, data_type: integer, description: "The year; generated ones count from 0."}
      - {name: coverage, data_type: double, description: "The share of the year that the set holds."}
      - {name: energy_mwh, data_type: double, description: "Mean output times the year's hours; NULL under 90% coverage."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_yields
    description: One row per plan and set that has a whole year, with the energy that a single further year should exceed.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set]}}
      - bounds:
          name: bounds_frontier_yields
          arguments:
            conditions:
              - p99_mwh <= p90_mwh and p90_mwh <= p50_mwh
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: years, data_type: integer, description: "Whole years in the set."}
      - {name: p50_mwh, data_type: double, description: "Exceeded in half of all years: the mean of those years."}
      - {name: p90_mwh, data_type: double, description: "Exceeded in nine years of ten, allowing for how few real years there are. NULL under three."}
      - {name: p99_mwh, data_type: double, description: "The same for 99 years of 100."}
      - {name: std_mwh, data_type: double, description: "Sample standard deviation of the years."}
      - {name: lowest_mwh, data_type: double, description: "The energy of the worst year."}
      - {name: lowest_year, data_type: integer, description: "That year."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_droughts
    description: One row per lull that is among a plan's five longest or five deepest, on each daily set that keeps time.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, first_scenario]}}
      - bounds:
          name: bounds_frontier_droughts
          arguments:
            conditions:
              - days >= 1
              - lowest_mw < threshold_mw
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: first_scenario, data_type: integer, description: "Its first day, as in scenario_steps."}
      - {name: first_day, data_type: date, description: "That day; NULL on a generated set."}
      - {name: last_day, data_type: date, description: "Its last day."}
      - {name: days, data_type: integer, description: "Its length."}
      - {name: threshold_mw, data_type: double, description: "Each of its days is under this: half of the plan's mean on history."}
      - {name: mean_mw, data_type: double, description: "Mean output during it."}
      - {name: lowest_mw, data_type: double, description: "The mean output of its worst day."}
      - {name: deficit_mwh, data_type: double, description: "The energy that would have lifted it to the threshold."}
      - {name: length_rank, data_type: integer, description: "1 for the longest."}
      - {name: depth_rank, data_type: integer, description: "1 for the one with the worst day."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
