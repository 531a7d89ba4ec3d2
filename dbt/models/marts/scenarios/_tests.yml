unit_tests:
  - name: the_scored_fleet_weighs_technologies_equally
    model: scenario_fleet_output
    given:
      - input: ref('int_feasible_sites')
        rows:
          - {site_id: a, technology: wind}
          - {site_id: b, technology: wind}
          - {site_id: c, technology: wave}
      - input: ref('scenarios')
        rows: [{site_id: a, capacity_factor: 1}, {site_id: b, capacity_factor: 0}, {site_id: c, capacity_factor: 0.25}]
    expect:
      rows: [{output_pu: 0.375}]

  - name: monthly_means_group_by_the_calendar
    model: scenario_monthly_means
    given:
      - input: ref('scenario_steps')
        rows: [{scenario_set: s, scenario: 0, month: 1}, {scenario_set: s, scenario: 1, month: 1}, {scenario_set: s, scenario: 2, month: 2}]
      - input: ref('scenarios')
        rows:
          - {scenario_set: s, scenario: 0, capacity_factor: 0.25}
          - {scenario_set: s, scenario: 1, capacity_factor: 0.75}
          - {scenario_set: s, scenario: 2, capacity_factor: 1}
    expect:
      rows: [{month: 1, scenarios: 2, mean_capacity_factor: 0.5}, {month: 2, scenarios: 1, mean_capacity_factor: 1}]

  - name: scores_compare_means_and_persistence
    model: scenario_scores
    given:
      - input: ref('scenario_sets')
        rows: [{scenario_set: history, step_hours: 24}, {scenario_set: gan, step_hours: 24}]
      - input: ref('scenario_monthly_means')
        rows:
          - {scenario_set: history, site_id: a, month: 1, scenarios: 1, mean_capacity_factor: 0.5}
          - {scenario_set: history, site_id: a, month: 2, scenarios: 3, mean_capacity_factor: 0.5}
          - {scenario_set: gan, site_id: a, month: 1, scenarios: 1, mean_capacity_factor: 0.1}
          - {scenario_set: gan, site_id: a, month: 2, scenarios: 3, mean_capacity_factor: 0.5}
      - input: ref('scenario_steps')
        format: sql
        rows: >
          select unnest(['history', 'gan']) as scenario_set, range as scenario, null::timestamp as time from range(20)
      - input: ref('scenario_fleet_output')  # a ramp, whose two low days are neighbours; and the ramp with every other day mirrored
        format: sql
        rows: >
          select 'history' as scenario_set, range as scenario, range / 20 as output_pu from range(20)
          union all select 'gan', range, 0.5 + (-1) ** range * range / 40 from range(20)
      - {input: "source('lake', 'array_scores')", rows: []}
    expect:
      rows:
        - {metric: site_mean_max_error, value: 0.1}
        - {metric: site_mean_bias, value: -0.1}
        - {metric: monthly_mean_max_error, value: 0.4}
        - {metric: lag1_autocorrelation, value: -0.998958518}
        - {metric: lag1_autocorrelation_error, value: -1.998958518}
        - {metric: low_spell_days, value: 1}
        - {metric: low_spell_error, value: -0.5}
