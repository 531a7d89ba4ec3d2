unit_tests:
  - name: lcoe_comes_from_mean_energy
    model: sites
    given:
      - input: ref('int_sites')
        rows: [{site_key: 1, site_id: a, rated_mw: 2, step_s: 43200, source_span_s: 172800, annual_cost_usd: 876600}]
      - input: ref('int_daily_output')
        rows:
          - {site_key: 1, valid_steps: 4, billionths: 2800000000}  # a whole day, at a finer step
          - {site_key: 1, valid_steps: 1, billionths: 100000000}
      - {input: ref('int_technologies'), rows: []}
    expect:
      rows: [{coverage: 0.75, mean_capacity_factor: 0.5, lcoe_usd_per_mwh: 100, infeasible_reason: coverage below minimum}]

  - name: a_rule_of_place_comes_before_those_of_output
    model: sites
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, min_capacity_factor: 0.2}]}
      - input: ref('int_sites')
        format: csv
        rows: |
          site_key,site_id,technology_key,step_s,source_span_s,place_reason
          1,a,1,1,1,
          2,b,1,1,1,on land
          2,c,1,1,1,
          3,d,1,1,1,
      - input: ref('int_daily_output')
        rows: [{site_key: 1, valid_steps: 1, billionths: 200000000}, {site_key: 3, valid_steps: 1, billionths: 100000000}]
    expect:
      rows:
        - {site_id: a, infeasible_reason: null}
        - {site_id: b, infeasible_reason: on land}
        - {site_id: c, infeasible_reason: coverage below minimum}
        - {site_id: d, infeasible_reason: capacity factor below minimum}
