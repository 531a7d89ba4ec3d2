unit_tests:
  - name: lcoe_comes_from_mean_energy
    model: sites
    given:
      - input: ref('int_sites')
        rows: [{site_key: 1, site_id: a, rated_mw: 2, step_s: 43200, source_span_s: 172800}]
      - input: ref('int_daily_output')
        rows: [{site_key: 1, valid_steps: 2, billionths: 1400000000}, {site_key: 1, valid_steps: 1, billionths: 100000000}]
      - {input: ref('int_site_costs'), rows: [{site_key: 1, annual_cost_usd: 876600}]}
      - {input: ref('int_technologies'), rows: []}
      - {input: "source('lake', 'study')", rows: [{has_bathymetry: false}]}
    expect:
      rows: [{coverage: 0.75, mean_capacity_factor: 0.5, lcoe_usd_per_mwh: 100, infeasible_reason: coverage below minimum}]

  - name: each_rule_gives_its_reason
    model: sites
    given:
      - input: ref('int_technologies')
        rows:
          - {technology_key: 1, is_offshore: true, min_depth_m: 50, max_depth_m: 150, min_distance_to_shore_km: 5,
             max_distance_to_shore_km: 80, min_capacity_factor: 0.2}
      - input: ref('int_sites')
        format: csv
        rows: |
          site_key,site_id,technology_key,step_s,source_span_s,depth_m,distance_to_shore_km
          1,a,1,1,1,50,5
          1,b,1,1,1,0,5
          1,c,1,1,1,49,5
          1,d,1,1,1,151,5
          1,e,1,1,1,,5
          1,f,1,1,1,150,4
          1,g,1,1,1,150,81
          2,h,1,1,1,150,80
          3,i,1,1,1,150,80
      - input: ref('int_daily_output')
        rows: [{site_key: 1, valid_steps: 1, billionths: 200000000}, {site_key: 3, valid_steps: 1, billionths: 100000000}]
      - {input: ref('int_site_costs'), rows: []}
      - {input: "source('lake', 'study')", rows: [{has_bathymetry: true}]}
    expect:
      rows:
        - {site_id: a, infeasible_reason: null}
        - {site_id: b, infeasible_reason: on land}
        - {site_id: c, infeasible_reason: depth below minimum}
        - {site_id: d, infeasible_reason: depth above maximum}
        - {site_id: e, infeasible_reason: depth unknown}
        - {site_id: f, infeasible_reason: distance to shore below minimum}
        - {site_id: g, infeasible_reason: distance to shore above maximum}
        - {site_id: h, infeasible_reason: coverage below minimum}
        - {site_id: i, infeasible_reason: capacity factor below minimum}
