models:
  - {name: int_plan_tranches, description: Each plan's capacity in each tranche. A site without wakes has one.}
  - name: int_plan_ground
    description: The share of each shared plot that each plan takes. It audits the solver.
    data_tests:
      - bounds: {name: bounds_int_plan_ground, arguments: {conditions: [share_taken <= 1 + 1e-6]}}

unit_tests:
  - name: a_plan_fills_tranches_from_the_first
    model: int_plan_tranches
    given:
      - input: source('lake', 'solved_allocations')
        rows: [{site_id: a, capacity_mw: 30}, {site_id: b, capacity_mw: 7}, {site_id: c, capacity_mw: 3}]
      - input: ref('int_tranches')
        rows:
          - {site_id: a, tranche: 0, units_before: 0, units: 1, rated_mw: 6}
          - {site_id: a, tranche: 1, units_before: 1, units: 3, rated_mw: 6}
          - {site_id: a, tranche: 2, units_before: 4, rated_mw: 6}
          - {site_id: c, tranche: 0, units_before: 0, units: 1, rated_mw: 6}
          - {site_id: c, tranche: 1, units_before: 1, rated_mw: 6}
    expect:
      rows:
        - {site_id: a, tranche: 0, capacity_mw: 6}
        - {site_id: a, tranche: 1, capacity_mw: 18}
        - {site_id: a, tranche: 2, capacity_mw: 6}
        - {site_id: b, tranche: 0, capacity_mw: 7}
        - {site_id: c, tranche: 0, capacity_mw: 3}
