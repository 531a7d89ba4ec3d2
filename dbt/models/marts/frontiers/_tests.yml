unit_tests:
  - name: shares_are_of_installed_power
    model: frontier_allocations
    given:
      - input: source('lake', 'solved_allocations')
        rows:
          - {frontier: f, point: 0, site_id: a, units: 1, capacity_mw: 6}
          - {frontier: f, point: 0, site_id: b, capacity_mw: 2}
      - {input: ref('link_sites'), rows: []}
      - input: ref('sites')
        rows: [{site_id: a, rated_mw: 6, annual_cost_usd: 10}, {site_id: b, rated_mw: 4, annual_cost_usd: 10}]
    expect:
      rows: [{site_id: a, share: 0.75, annual_cost_usd: 10}, {site_id: b, share: 0.25, annual_cost_usd: 5}]

  - name: output_is_capacity_times_capacity_factor
    model: frontier_output
    given:
      - {input: ref('frontier_allocations'), rows: [{frontier: f, point: 0, capacity_mw: 16}]}
      - {input: ref('frontiers'), rows: []}
      - input: ref('frontier_tranches')
        rows:
          - {frontier: f, point: 0, site_id: a, tranche: 0, capacity_mw: 6}
          - {frontier: f, point: 0, site_id: a, tranche: 1, capacity_mw: 8}
          - {frontier: f, point: 0, site_id: b, tranche: 0, capacity_mw: 2}
      - {input: ref('int_stepped_scenarios'), rows: []}
      - {input: ref('int_generated_scenarios'), rows: []}
      - {input: ref('int_generated_wake_scenarios'), rows: []}
      - input: ref('int_wake_scenarios')
        rows:
          - {scenario_set: s, scenario: 0, site_id: a, tranche: 1, capacity_factor: 0.25}
          - {scenario_set: s, scenario: 0, site_id: a, tranche: 2, capacity_factor: 0.125}
      - input: ref('int_daily_scenarios')
        rows:
          - {scenario_set: s, scenario: 0, site_id: a, capacity_factor: 0.5}
          - {scenario_set: s, scenario: 0, site_id: b, capacity_factor: 0.25}
          - {scenario_set: s, scenario: 0, site_id: c, capacity_factor: 1}
    expect:
      rows: [{output_mw: 5.5}]

  - name: cvar_counts_the_boundary_scenario_in_part
    model: frontier_checks
    given:
      - {input: ref('frontiers'), rows: [{frontier: f, alpha: 0.5}]}
      - {input: ref('frontier_costs'), rows: [{frontier: f, point: 0, capacity_mw: 1, fleet_cost_usd: 35064}]}
      - {input: "source('lake', 'cvar_bands')", rows: []}
      - {input: ref('frontier_windows'), rows: []}
      - {input: ref('scenario_sets'), rows: []}
      - input: ref('frontier_output')
        rows:
          - {frontier: f, point: 0, scenario_set: s, output_mw: 7}
          - {frontier: f, point: 0, scenario_set: s, output_mw: 1}
          - {frontier: f, point: 0, scenario_set: s, output_mw: 4}
    expect:
      rows: [{cvar_mw: 2, mean_mw: 4, std_mw: 3, lcoe_usd_per_mwh: 1}]  # (1 + 0.5 x 4) / 1.5

  - name: the_gap_is_relative_to_the_objective
    model: frontier_points
    given:
      - input: ref('frontiers')
        rows:
          - {frontier: blend, risk: cvar, mean_weight: 0.25, scenario_set: s}
          - {frontier: steady, risk: variance, scenario_set: s}
          - {frontier: supply, risk: shortfall, scenario_set: s}
      - input: source('lake', 'solved_points')
        rows: [{frontier: blend, point: 0, bound_mw: 5}, {frontier: steady, point: 0, bound_mw: 3}, {frontier: supply, point: 0}]
      - {input: ref('frontier_allocations'), rows: []}
      - {input: ref('frontier_tranches'), rows: []}
      - {input: ref('frontier_supply'), rows: []}
      - {input: ref('frontier_links'), rows: []}
      - {input: ref('frontier_capture_prices'), rows: []}
      - {input: ref('scenario_sets'), rows: []}
      - {input: ref('scenario_monthly_means'), rows: []}
      - input: ref('frontier_costs')
        rows: [{frontier: blend, point: 0, capacity_mw: 16}, {frontier: steady, point: 0, capacity_mw: 16}]
      - input: ref('frontier_checks')
        rows:
          - {frontier: blend, point: 0, scenario_set: s, cvar_mw: 2, mean_mw: 10}
          - {frontier: blend, point: 0, scenario_set: other, cvar_mw: 1, mean_mw: 1}
          - {frontier: steady, point: 0, scenario_set: s, cvar_mw: 1, std_mw: 4}
          - {frontier: supply, point: 0, scenario_set: s, cvar_mw: 1, std_mw: 3}
      - {input: ref('sites'), rows: []}
      - {input: "source('lake', 'expected_cvar')", rows: []}
    expect:
      rows:
        - {frontier: blend, objective_mw: 4, gap: 0.25, cvar_pu: 0.125}
        - {frontier: steady, objective_mw: 4, gap: 0.25, cvar_pu: 0.0625}
        - {frontier: supply, objective_mw: null, gap: null, cvar_pu: null}

  - name: a_step_is_real_only_if_unseen_years_bear_it_out
    model: frontier_comparisons
    given:
      - {input: ref('frontiers'), rows: [{frontier: f, risk: cvar, scenario_set: s, holdout_set: h}]}
      - input: ref('frontier_points')
        rows:
          - {frontier: f, point: 0, capacity_mw: 100, objective_mw: 10, bound_mw: 10, expected_cvar_mw: 9}
          - {frontier: f, point: 1, capacity_mw: 100, objective_mw: 20, bound_mw: 21, expected_cvar_mw: 18}
          - {frontier: f, point: 2, capacity_mw: 100, objective_mw: 20.5, bound_mw: 21, expected_cvar_mw: 19}
          - {frontier: f, point: 3, capacity_mw: 100, objective_mw: 23, bound_mw: 23, expected_cvar_mw: 20}
          - {frontier: f, point: 4, capacity_mw: 100, objective_mw: 24, bound_mw: 24, expected_cvar_mw: 21}
          - {frontier: f, point: 5, capacity_mw: 100, objective_mw: 24, bound_mw: 24, expected_cvar_mw: 21}
          - {frontier: f, point: 6, capacity_mw: 100, objective_mw: 25, bound_mw: 25}
      - input: ref('frontier_checks')
        rows:
          - {frontier: f, point: 0, scenario_set: s}
          - {frontier: f, point: 1, scenario_set: s}
          - {frontier: f, point: 2, scenario_set: s}
          - {frontier: f, point: 3, scenario_set: s}
          - {frontier: f, point: 4, scenario_set: s}
          - {frontier: f, point: 5, scenario_set: s}
          - {frontier: f, point: 6, scenario_set: s}
      - input: ref('frontier_gains')
        rows:
          - {frontier: f, point: 0, compared_with_point: 1, scenario_set: s, gain_mw: -10}
          - {frontier: f, point: 1, compared_with_point: 0, scenario_set: s, gain_mw: 10}
          - {frontier: f, point: 2, compared_with_point: 1, scenario_set: s, gain_mw: 0.5}
          - {frontier: f, point: 3, compared_with_point: 2, scenario_set: s, gain_mw: 2.5}
          - {frontier: f, point: 3, compared_with_point: 2, scenario_set: h, gain_mw: -1, gain_mw_p95: -0.1}
          - {frontier: f, point: 4, compared_with_point: 3, scenario_set: s, gain_mw: 1, gain_mw_p05: 0.5}
          - {frontier: f, point: 4, compared_with_point: 2, scenario_set: s, gain_mw: 3.5}
          - {frontier: f, point: 4, compared_with_point: 2, scenario_set: h, gain_mw: -0.06, gain_mw_p05: -3, gain_mw_p95: 3}
          - {frontier: f, point: 5, compared_with_point: 4, scenario_set: s, gain_mw: 0}
          - {frontier: f, point: 6, compared_with_point: 4, scenario_set: s, gain_mw: 1}
      - input: source('lake', 'expected_gain_bands')
        rows:
          - {frontier: f, point: 1, compared_with_point: 0, gain_mw_p05: 5}
          - {frontier: f, point: 3, compared_with_point: 2, gain_mw_p05: 0.5}
          - {frontier: f, point: 4, compared_with_point: 3, gain_mw_p05: -1}
          - {frontier: f, point: 4, compared_with_point: 2, gain_mw_p05: 0.5}
    expect:
      rows:
        - {point: 1, is_step: true, verdict: real}
        - {point: 2, is_step: true, verdict: within_gap}
        - {point: 3, is_step: true, verdict: reverses}
        - {point: 4, is_step: true, verdict: unproven}
        - {point: 4, is_step: false, verdict: unproven}  # a loss within its band is no evidence
        - {point: 5, is_step: true, verdict: no_gain}
        - {point: 6, is_step: false, verdict: untested}
