unit_tests:
  - name: lcoe_comes_from_mean_energy
    model: sites
    given:
      - {input: ref('int_site_ground'), rows: []}
      - {input: ref('int_sites'), rows: [{site_key: 1, site_id: a, rated_mw: 2, annual_cost_usd: 788940, variable_usd_per_mwh: 10}]}
      - {input: ref('int_site_output'), rows: [{site_key: 1, coverage: 1, mean_capacity_factor: 0.5}]}
      - {input: ref('int_feasibility'), rows: [{site_key: 1}]}
      - {input: ref('int_site_zones'), rows: []}
    expect:
      rows: [{lcoe_usd_per_mwh: 100, is_feasible: true}]
