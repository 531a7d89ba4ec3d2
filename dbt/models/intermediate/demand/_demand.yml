models:
  - {name: int_demand_hours, description: "Each demand's mean in every UTC hour that it covers whole, scaled if that is asked for."}
  - {name: int_demand_steps, description: "Each demand's mean in every step of a real scenario set that it covers whole."}
  - {name: int_price_hours, description: "Each source's mean price in every UTC hour that it covers whole."}
  - {name: int_price_steps, description: "The same in every step of a real scenario set."}

unit_tests:
  - name: demand_is_weighed_by_the_time_that_it_lasts
    model: int_demand_hours
    given:
      - {input: ref('int_days'), rows: [{day_offset_s: 0, hour_offset_s: 0}]}
      - {input: ref('int_site_steps'), rows: []}
      - {input: "source('lake', 'demand_settings')", rows: [{source: s}]}
      - input: source('lake', 'demand')
        rows:
          - {source: s, time: "2020-01-01 00:00:00", step_s: 900, power_mw: 8}
          - {source: s, time: "2020-01-01 00:15:00", step_s: 6300, power_mw: 4}
          - {source: s, time: "2020-01-01 02:00:00", step_s: 1800, power_mw: 1}
          - {source: s, time: "2020-01-01 02:30:00", step_s: 1800}
    expect:
      rows: [{hour: "2020-01-01 00:00:00", power_mw: 5}, {hour: "2020-01-01 01:00:00", power_mw: 4}]
