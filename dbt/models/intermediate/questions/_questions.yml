models:
  - {name: int_objectives, description: "What each plan was chosen by, on its own set, where that is in MW."}

unit_tests:
  - name: each_question_has_its_own_objective
    model: int_objectives
    given:
      - input: ref('frontiers')
        rows:
          - {frontier: blend, risk: cvar, mean_weight: 0.25, scenario_set: s}
          - {frontier: steady, risk: variance, scenario_set: s}
          - {frontier: supply, risk: shortfall, scenario_set: s}
      - input: ref('frontier_checks')
        rows:
          - {frontier: blend, point: 0, scenario_set: s, cvar_mw: 2, mean_mw: 10}
          - {frontier: blend, point: 0, scenario_set: other, cvar_mw: 1, mean_mw: 1}
          - {frontier: steady, point: 0, scenario_set: s, cvar_mw: 1, std_mw: 3}
          - {frontier: supply, point: 0, scenario_set: s, cvar_mw: 1, std_mw: 3}
    expect:
      rows:
        - {frontier: blend, objective_mw: 4, sense: 1}
        - {frontier: steady, objective_mw: 3, sense: -1}
