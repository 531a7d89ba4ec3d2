unit_tests:
  - name: a_site_takes_the_nearest_well_filled_level_and_its_export_efficiency
    model: int_sites
    given:
      - input: ref('int_technologies')
        rows: [{technology_key: 1, technology: t, source: s, kind: current, device: d, rotor_depth_m: 50, net_efficiency: 0.5}]
      - input: ref('stg_series')
        rows:
          - {series_id: 1, source: s, kind: current, latitude: 35, longitude: -75, level_m: 0, valid_steps: 10}
          - {series_id: 2, source: s, kind: current, latitude: 35, longitude: -75, level_m: 40, valid_steps: 10, distance_to_shore_km: 4}
          - {series_id: 3, source: s, kind: current, latitude: 35, longitude: -75, level_m: 50, valid_steps: 2}
          - {series_id: 4, source: s, kind: current, station: buoy, level_m: 0, valid_steps: 10, distance_to_shore_km: 66}
      - {input: "source('lake', 'own_sites')", rows: []}
      - input: ref('export_links')
        rows:
          - {device: d, from_km: 0, to_km: 66, efficiency: 1, efficiency_loss_per_km: 0.0625}
          - {device: d, from_km: 66, to_km: 999, efficiency: 0.5, efficiency_loss_per_km: 0}
    expect:
      rows:
        - {site_id: t_35.0000N_75.0000W, series_id: 2, efficiency: 0.375}
        - {site_id: t_buoy, series_id: 4, efficiency: 0.25}

  - name: a_daily_mean_needs_half_the_day
    model: int_daily_output
    given:
      - {input: ref('int_sites'), rows: [{site_key: 1, step_s: 21600}]}
      - input: ref('int_output')
        rows:
          - {site_key: 1, time: "2020-01-01 00:00:00", billionths: 200000000}
          - {site_key: 1, time: "2020-01-01 06:00:00"}
          - {site_key: 1, time: "2020-01-01 18:00:00", billionths: 600000000}
          - {site_key: 1, time: "2020-01-02 00:00:00", billionths: 900000000}
    expect:
      rows:
        - {day: 2020-01-01, valid_steps: 2, capacity_factor: 0.4}
        - {day: 2020-01-02, valid_steps: 1, capacity_factor: null}

  - name: costs_come_from_the_study_the_nearest_group_or_the_reference_farm
    model: int_site_costs
    given:
      - input: ref('int_technologies')
        rows:
          - {technology_key: 1, device: grouped, fixed_charge_rate: 0.1}
          - {technology_key: 2, device: farm, fixed_charge_rate: 0.1}
          - {technology_key: 3, device: farm, fixed_charge_rate: 0.1, capex_usd_per_kw: 1000, opex_usd_per_kw_year: 10,
             export_capex_usd_per_kw: 200}
      - input: ref('int_sites')
        rows:
          - {site_key: 1, technology_key: 1, rated_mw: 2, depth_m: 90, distance_to_shore_km: 10}
          - {site_key: 2, technology_key: 1, rated_mw: 2, distance_to_shore_km: 10}
          - {site_key: 3, technology_key: 1, rated_mw: 2, stated_cost_usd: 7}
          - {site_key: 4, technology_key: 2, rated_mw: 2, depth_m: 100, distance_to_shore_km: 10}
          - {site_key: 5, technology_key: 3, rated_mw: 2}
      - input: ref('cost_groups')
        rows:
          - {device: grouped, cost_group: 1, depth_m: 20, distance_to_shore_km: 10, capex_usd_per_kw: 3000, opex_usd_per_kw_year: 100}
          - {device: grouped, cost_group: 2, depth_m: 100, distance_to_shore_km: 60, capex_usd_per_kw: 5000, opex_usd_per_kw_year: 80}
      - input: ref('farm_costs')
        rows:
          - {device: farm, farm_mw: 100, capex_musd: 480, capex_musd_per_km: 1, capex_musd_per_m: 0.1,
             opex_musd_year: 8, opex_musd_year_per_km: 0.1, opex_musd_year_per_m: 0.01}
      - input: ref('export_links')
        rows: [{device: farm, from_km: 0, to_km: 66, farm_mw: 100, capex_musd: 20, capex_musd_per_km: 2}]
    expect:
      rows:
        - {site_key: 1, annual_cost_usd: 1160000}  # 2000 kW x (500 + 80)
        - {site_key: 2, annual_cost_usd: null}
        - {site_key: 3, annual_cost_usd: 7}
        - {site_key: 4, annual_cost_usd: 1300000}  # (50 + 10 + 0.125 x 40) M$ for 50 units
        - {site_key: 5, annual_cost_usd: 270000}  # 2000 kW x (100 + 10 + 25)

  - name: finer_steps_are_averaged_to_the_step_of_a_set
    model: int_stepped_output
    given:
      - {input: ref('int_sites'), rows: [{site_key: 1, site_id: a, step_s: 3600, min_step_s: 3600}]}
      - {input: ref('sites'), rows: [{site_id: a, is_feasible: true}]}
      - {input: "source('lake', 'stepped_sets')", rows: [{scenario_set: fine, step_hours: 3}]}
      - input: ref('int_output')
        rows:
          - {site_key: 1, time: "2020-01-01 00:30:00", billionths: 200000000}
          - {site_key: 1, time: "2020-01-01 02:30:00", billionths: 600000000}
          - {site_key: 1, time: "2020-01-01 03:30:00", billionths: 900000000}
    expect:
      rows: [{step_hours: 3, time: "2020-01-01 00:00:00", capacity_factor: 0.4}]

  - name: real_sets_keep_shared_days_and_split_at_the_holdout
    model: int_observed_steps
    given:
      - {input: ref('sites'), rows: [{site_id: a, is_feasible: true}, {site_id: b, is_feasible: true}]}
      - {input: "source('lake', 'stepped_sets')", rows: []}
      - {input: "source('lake', 'study')", rows: [{holdout_start: 2020-01-03}]}
      - {input: ref('int_sites'), rows: [{site_key: 1, site_id: a}, {site_key: 2, site_id: b}]}
      - {input: ref('int_stepped_output'), rows: []}
      - input: ref('int_daily_output')
        rows:
          - {site_key: 1, day: 2020-01-01, capacity_factor: 0}
          - {site_key: 2, day: 2020-01-01}
          - {site_key: 1, day: 2020-01-02, capacity_factor: 0}
          - {site_key: 2, day: 2020-01-02, capacity_factor: 0}
          - {site_key: 1, day: 2020-01-03, capacity_factor: 0}
          - {site_key: 2, day: 2020-01-03, capacity_factor: 0}
    expect:
      rows:
        - {scenario_set: history, time: 2020-01-01, scenario: null}
        - {scenario_set: history, time: 2020-01-02, scenario: 0}
        - {scenario_set: holdout, time: 2020-01-03, scenario: 0}
