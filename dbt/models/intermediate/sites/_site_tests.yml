unit_tests:
  - name: a_point_takes_the_well_filled_levels_around_its_rotor
    model: int_source_points
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, technology: t, source: s, kind: current, rotor_depth_m: 50}]}
      - input: ref('stg_series')
        rows:
          - {series_id: 1, source: s, kind: current, latitude: 35, longitude: -75, level_m: 40, valid_steps: 10}
          - {series_id: 2, source: s, kind: current, latitude: 35, longitude: -75, level_m: 50, valid_steps: 2}
          - {series_id: 3, source: s, kind: current, latitude: 35, longitude: -75, level_m: 80, valid_steps: 10}
          - {series_id: 4, source: s, kind: current, station: buoy, level_m: 0, valid_steps: 10}
      - {input: "source('lake', 'listed_sites')", rows: []}
      - {input: "source('lake', 'partners')", rows: []}
    expect:
      rows:
        - {site_id: t_35.0000N_75.0000W, series_id: 1, below_id: 3, below_weight: 0.25}
        - {site_id: t_buoy, series_id: 4, below_id: null, below_weight: null}

  - name: a_cell_pools_its_usable_points_each_with_its_export_efficiency
    model: int_points
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, device: d, net_efficiency: 0.5, grid_deg: 0.5, min_coverage: 0.9}]}
      - input: ref('int_candidates')
        format: csv
        rows: |
          point_key,technology,technology_key,latitude,longitude,distance_to_shore_km,source_coverage
          1,t,1,35.2,-75.1,4,1
          2,t,1,34.8,-74.9,66,1
          3,t,1,35.0,-75.0,66,1
          4,t,1,35.3,-75.0,66,0.5
      - {input: ref('int_point_rules'), rows: [{point_key: 1}, {point_key: 2}, {point_key: 3, place_reason: on land}, {point_key: 4}]}
      - {input: ref('int_point_costs'), rows: [{point_key: 1}, {point_key: 2}, {point_key: 3}, {point_key: 4}]}
      - {input: ref('int_cable_choices'), rows: []}
      - input: ref('export_links')
        rows:
          - {device: d, from_km: 0, to_km: 66, efficiency: 1, efficiency_loss_per_km: 0.0625}
          - {device: d, from_km: 66, to_km: 999, efficiency: 0.5, efficiency_loss_per_km: 0}
    expect:
      rows:
        - {point_key: 1, site_id: t_35.0000N_75.0000W, efficiency: 0.375}
        - {point_key: 2, site_id: t_35.0000N_75.0000W, efficiency: 0.25}
        - {point_key: 4, site_id: t_35.5000N_75.0000W, efficiency: 0.25}

  - name: a_cell_has_its_points_mean_cost_and_a_cap_from_their_area
    model: int_sites
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, units_per_km2: 1.25}]}
      - input: ref('int_points')
        rows:
          - {site_key: 1, technology_key: 1, area_km2: 3, annual_cost_usd: 10}
          - {site_key: 1, technology_key: 1, area_km2: 4, annual_cost_usd: 20}
          - {site_key: 2, technology_key: 1, area_km2: 100, max_units: 50}
    expect:
      rows: [{site_key: 1, max_units: 8, annual_cost_usd: 15}, {site_key: 2, max_units: 50, annual_cost_usd: null}]

  - name: the_cable_with_the_least_cost_and_loss_wins
    model: int_cable_choices
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, farm_mw: 600, cable_charge_rate: 0.113,
         grid_frequency_hz: 60, lost_energy_usd_per_mwh: 83}]}
      - {input: ref('int_candidates'), rows: [{point_key: 1, technology: t, technology_key: 1, distance_to_shore_km: 100}]}
      - input: source('lake', 'cables')  # the AC cable's own charging current would fill it
        rows:
          - {technology: t, mode: AC, cable: a, voltage_kv: 400, rating_mw: 300, r_ohm_km: 0.01, c_uf_km: 0.2, l_mh_km: 0.4, cost_usd_m: 1}
          - {technology: t, mode: DC, cable: lossy, voltage_kv: 100, rating_mw: 250, r_ohm_km: 1, cost_usd_m: 190}
          - {technology: t, mode: DC, cable: good, voltage_kv: 150, rating_mw: 250, r_ohm_km: 0.01, cost_usd_m: 200}
    expect:
      rows: [{mode: DC, cable: good, circuits: 3}]

  - name: each_rule_of_place_gives_its_reason
    model: int_point_rules
    given:
      - input: ref('int_technologies')
        rows:
          - {technology_key: 1, is_offshore: true, min_depth_m: 50, max_depth_m: 150, min_distance_to_shore_km: 5,
             max_distance_to_shore_km: 80}
          - {technology_key: 2, is_offshore: false}
      - input: ref('int_candidates')
        format: csv
        rows: |
          point_key,technology,technology_key,series_id,depth_m,distance_to_shore_km
          1,sea,1,1,50,5
          2,sea,1,1,0,5
          3,sea,1,1,49,5
          4,sea,1,1,151,5
          5,sea,1,1,,5
          6,sea,1,1,150,4
          7,sea,1,1,150,81
          8,land,2,1,1,1
          9,land,2,1,-1,1
          10,land,2,2,-1,1
          11,land,2,3,-1,1
      - input: source('lake', 'exclusions')
        rows:
          - {exclusion: park, position: 0, technology: land, keep: out, buffer_km: 2}
          - {exclusion: lease, position: 1, technology: land, keep: in, buffer_km: 0}
      - input: source('lake', 'exclusion_distances')
        format: csv
        rows: |
          exclusion,series_id,outside_km
          park,1,1.5
          park,2,2.5
          park,3,2.5
          lease,1,1
          lease,2,1
          lease,3,-1
      - {input: ref('int_point_costs'), rows: []}
      - {input: ref('int_cable_choices'), rows: []}
      - {input: "source('lake', 'study')", rows: [{has_bathymetry: true}]}
    expect:
      rows:
        - {point_key: 1, place_reason: null}
        - {point_key: 2, place_reason: on land}
        - {point_key: 3, place_reason: depth below minimum}
        - {point_key: 4, place_reason: depth above maximum}
        - {point_key: 5, place_reason: depth unknown}
        - {point_key: 6, place_reason: distance to shore below minimum}
        - {point_key: 7, place_reason: distance to shore above maximum}
        - {point_key: 8, place_reason: at sea}
        - {point_key: 9, place_reason: inside park}
        - {point_key: 10, place_reason: outside lease}
        - {point_key: 11, place_reason: null}

  - name: a_daily_mean_needs_half_the_day
    model: int_daily_output
    given:
      - {input: ref('int_site_steps'), rows: [{site_key: 1, step_s: 21600}]}
      - input: ref('int_output')
        rows:
          - {site_key: 1, day: 2020-01-01, is_whole_day: false, billionths: "[200, null]"}
          - {site_key: 1, day: 2020-01-01, is_whole_day: false, billionths: "[600]"}
          - {site_key: 1, day: 2020-01-02, is_whole_day: true, billionths: "[900, null]"}
    expect:
      rows:
        - {day: 2020-01-01, valid_steps: 2, mean_billionths: 400, is_covered: true}
        - {day: 2020-01-02, valid_steps: 1, mean_billionths: 900, is_covered: false}

  - name: costs_come_from_the_study_the_nearest_group_or_the_reference_farm
    model: int_point_costs
    given:
      - input: ref('int_technologies')
        rows:
          - {technology_key: 1, device: grouped, fixed_charge_rate: 0.1}
          - {technology_key: 2, device: farm, fixed_charge_rate: 0.1}
          - {technology_key: 3, device: farm, fixed_charge_rate: 0.1, capex_usd_per_kw: 1000, opex_usd_per_kw_year: 10,
             export_capex_usd_per_kw: 200}
          - {technology_key: 4, device: farm, fixed_charge_rate: 0.1, capex_factor: 2, capex_price_factor: 1.5, opex_price_factor: 3}
      - {input: ref('int_cable_choices'), rows: []}
      - input: ref('int_candidates')
        rows:
          - {point_key: 1, technology_key: 1, rated_mw: 2, depth_m: 90, distance_to_shore_km: 10}
          - {point_key: 2, technology_key: 1, rated_mw: 2, distance_to_shore_km: 10}
          - {point_key: 3, technology_key: 1, rated_mw: 2, stated_cost_usd: 7}
          - {point_key: 4, technology_key: 2, rated_mw: 2, depth_m: 100, distance_to_shore_km: 10}
          - {point_key: 5, technology_key: 3, rated_mw: 2}
          - {point_key: 6, technology_key: 4, rated_mw: 2, depth_m: 100, distance_to_shore_km: 10}
      - input: ref('cost_groups')
        rows:
          - {device: grouped, cost_group: 1, depth_m: 20, distance_to_shore_km: 10, capex_usd_per_kw: 3000, opex_usd_per_kw_year: 100}
          - {device: grouped, cost_group: 2, depth_m: 100, distance_to_shore_km: 60, capex_usd_per_kw: 5000, opex_usd_per_kw_year: 80}
      - {input: ref('included_exports'), rows: []}
      - input: ref('farm_costs')
        rows:
          - {device: farm, farm_mw: 100, capex_musd: 480, capex_musd_per_km: 1, capex_musd_per_m: 0.1,
             opex_musd_year: 8, opex_musd_year_per_km: 0.1, opex_musd_year_per_m: 0.01}
      - input: ref('export_links')
        rows: [{device: farm, from_km: 0, to_km: 66, farm_mw: 100, capex_musd: 20, capex_musd_per_km: 2}]
    expect:
      rows:
        - {point_key: 1, annual_cost_usd: 1160000}  # 2000 kW x (500 + 80)
        - {point_key: 2, annual_cost_usd: null}
        - {point_key: 3, annual_cost_usd: 7}
        - {point_key: 4, annual_cost_usd: 1300000}  # (50 + 10 + 0.125 x 40) M$ for 50 units
        - {point_key: 5, annual_cost_usd: 270000}  # 2000 kW x (100 + 10 + 25)
        - {point_key: 6, annual_cost_usd: 3780000}  # (150 + 30 + 0.225 x 40) M$ for 50 units

  - name: finer_steps_are_averaged_and_coarser_ones_held
    model: int_resampled_output
    given:
      - input: ref('int_step_spans')
        format: csv
        rows: |
          site_key,step_s,step_hours,span_s,bucket_s,to_local_s,to_utc_s,is_resampled
          1,3600,3,10800,10800,0,0,true
          2,21600,3,10800,21600,0,0,true
      - input: ref('int_output')
        rows:
          - {site_key: 1, day: 2020-01-01, start_s: 1800, spacing_s: 3600, billionths: "[200, null, 600, 900]"}
          - {site_key: 2, day: 2020-01-01, start_s: 32400, spacing_s: 0, billionths: "[500]"}
    expect:
      rows:
        - {site_key: 1, time: "2020-01-01 00:00:00", billionths: 400}
        - {site_key: 2, time: "2020-01-01 06:00:00", billionths: 500}
        - {site_key: 2, time: "2020-01-01 09:00:00", billionths: 500}

  - name: real_sets_keep_shared_days_and_split_at_the_holdout
    model: int_observed_steps
    given:
      - {input: ref('int_days'), rows: [{day_offset_s: 0, hour_offset_s: 0}]}
      - {input: "source('lake', 'stepped_sets')", rows: []}
      - {input: "source('lake', 'study')", rows: [{holdout_start: 2020-01-03}]}
      - {input: ref('int_feasible_sites'), rows: [{site_key: 1, site_id: a}, {site_key: 2, site_id: b}]}
      - {input: ref('int_stepped_output'), rows: []}
      - input: ref('int_daily_output')
        rows:
          - {site_key: 1, day: 2020-01-01, is_covered: true}
          - {site_key: 2, day: 2020-01-01, is_covered: false}
          - {site_key: 1, day: 2020-01-02, is_covered: true}
          - {site_key: 2, day: 2020-01-02, is_covered: true}
          - {site_key: 1, day: 2020-01-03, is_covered: true}
          - {site_key: 2, day: 2020-01-03, is_covered: true}
    expect:
      rows:
        - {scenario_set: history, time: 2020-01-01, scenario: null}
        - {scenario_set: history, time: 2020-01-02, scenario: 0}
        - {scenario_set: holdout, time: 2020-01-03, scenario: 0}

  - name: days_weigh_by_the_time_that_they_cover
    model: int_site_output
    given:
      - {input: ref('int_site_steps'), rows: [{site_key: 1, step_s: 43200, source_span_s: 172800}]}
      - input: ref('int_daily_output')
        rows:
          - {site_key: 1, valid_steps: 4, mean_billionths: 700000000}  # a whole day, at a finer step
          - {site_key: 1, valid_steps: 1, mean_billionths: 100000000}
    expect:
      rows: [{coverage: 0.75, mean_capacity_factor: 0.5}]

  - name: a_rule_of_place_comes_before_those_of_output
    model: int_feasibility
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, min_capacity_factor: 0.2}]}
      - input: ref('int_sites')
        format: csv
        rows: |
          site_key,technology_key,place_reason
          1,1,
          2,1,on land
          3,1,
          4,1,
      - input: ref('int_site_output')
        format: csv
        rows: |
          site_key,coverage,mean_capacity_factor
          1,1,0.2
          2,0,
          3,0.75,0.5
          4,1,0.1
    expect:
      rows:
        - {site_key: 1, infeasible_reason: null}
        - {site_key: 2, infeasible_reason: on land}
        - {site_key: 3, infeasible_reason: coverage below minimum}
        - {site_key: 4, infeasible_reason: capacity factor below minimum}

  - name: a_cell_takes_the_zone_of_most_of_its_points
    model: int_site_zones
    given:
      - input: ref('int_points')
        rows:
          - {site_key: 1, zone: a}
          - {site_key: 1, zone: b}
          - {site_key: 1, zone: b}
          - {site_key: 2, zone: a}
          - {site_key: 2}
          - {site_key: 2}
          - {site_key: 3, zone: a}
          - {site_key: 3}
          - {site_key: 4, zone: a}
    expect:
      rows:
        - {site_key: 1, zone: b, is_split: true}
        - {site_key: 2, zone: null, is_split: true}
        - {site_key: 3, zone: a, is_split: true}
        - {site_key: 4, zone: a, is_split: false}

  - name: a_device_caps_a_site_by_area_but_never_below_one_unit
    model: int_sites
    given:
      - {input: ref('int_technologies'), rows: [{technology_key: 1, mw_per_km2: 3}]}
      - input: ref('int_points')
        rows:
          - {site_key: 1, technology_key: 1, rated_mw: 15, area_km2: 54}
          - {site_key: 2, technology_key: 1, rated_mw: 15, area_km2: 4}
          - {site_key: 3, technology_key: 1, rated_mw: 15}
    expect:
      rows: [{site_key: 1, max_units: 10}, {site_key: 2, max_units: 1}, {site_key: 3, max_units: 20}]

  - name: a_price_factor_is_a_ratio_of_the_index
    model: int_price_factors
    given:
      - {input: "source('lake', 'study')", rows: [{dollar_year: 2021}]}
      - {input: ref('price_index'), rows: [{year: 2020, price_index: 200}, {year: 2021, price_index: 250}]}
    expect:
      rows: [{year: 2020, factor: 1.25}, {year: 2021, factor: 1}]

  - name: a_table_is_converted_and_annuitised_and_the_study_is_not
    model: int_cost_figures
    given:
      - {input: "source('lake', 'study')", rows: [{dollar_year: 2021}]}
      - {input: ref('int_price_factors'), rows: [{year: 2020, dollar_year: 2021, factor: 1.25}]}
      - {input: ref('devices'), rows: [{device: d, fixed_charge_rate: 0.1, capex_dollar_year: 2020}, {device: undated}]}
      - input: source('lake', 'technologies')
        rows:
          - {technology: own, device: d, capex_usd_per_kw: 1000}
          - {technology: table, device: d}
          - {technology: undated, device: undated}
      - input: source('lake', 'table_costs')
        rows: [{technology: table, capex_usd_per_kw: 1000, capex_dollar_year: 2020, life_years: 1, discount_rate: 1}]
    expect:
      rows:
        - {technology: own, capex_usd_per_kw: 1000, fixed_charge_rate: 0.1, dollar_year: 2021}
        - {technology: table, capex_usd_per_kw: 1250, fixed_charge_rate: 2, dollar_year: 2021}
        - {technology: undated, capex_usd_per_kw: null, fixed_charge_rate: null, dollar_year: null}

  - name: a_store_is_costed_by_power_and_by_energy
    model: int_storage_devices
    given:
      - {input: ref('int_price_factors'), rows: [{year: 2020, dollar_year: 2021, factor: 1.25}]}
      - {input: "source('lake', 'study')", rows: [{dollar_year: 2021}]}
      - input: ref('storage_devices')
        rows:
          - {device: b, capex_usd_per_kw: 400, capex_usd_per_kwh: 200, opex_usd_per_kw_year: 8, opex_usd_per_kwh_year: 4,
             life_years: 10, energy_life_years: 10, discount_rate: 0, efficiency: 0.8, dollar_year: 2020}
          - {device: h, capex_usd_per_kw: 400, capex_usd_per_kwh: 2, capex_usd_per_charge_kw: 800, opex_usd_per_kw_year: 8,
             opex_usd_per_kwh_year: 0, opex_usd_per_charge_kw_year: 4, life_years: 10, energy_life_years: 100,
             charge_life_years: 20, discount_rate: 0, efficiency: 0.6, dollar_year: 2020}
      - input: source('lake', 'store_settings')
        rows:
          - {frontier: plain, device: b}
          - {frontier: half, device: b, capex_factor: 0.5}
          - {frontier: quoted, device: b, capex_usd_per_kw: 300, capex_usd_per_kwh: 100, capex_factor: 2}
          - {frontier: mixed, device: b, annual_cost_usd_per_mw: 7, efficiency: 0.9}
          - {frontier: own, annual_cost_usd_per_mw: 0, annual_cost_usd_per_mwh: 5, efficiency: 0.4}
          - {frontier: three_parts, device: h}
    expect:
      rows:
        - {frontier: plain, annual_cost_usd_per_mw: 60000, annual_cost_usd_per_mwh: 30000, efficiency: 0.8, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: null}
        - {frontier: half, annual_cost_usd_per_mw: 35000, annual_cost_usd_per_mwh: 17500, efficiency: 0.8, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: null}
        - {frontier: quoted, annual_cost_usd_per_mw: 70000, annual_cost_usd_per_mwh: 25000, efficiency: 0.8, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: null}
        - {frontier: mixed, annual_cost_usd_per_mw: 7, annual_cost_usd_per_mwh: 30000, efficiency: 0.9, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: null}
        - {frontier: own, annual_cost_usd_per_mw: 0, annual_cost_usd_per_mwh: 5, efficiency: 0.4, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: null}
        - {frontier: three_parts, annual_cost_usd_per_mw: 60000, annual_cost_usd_per_mwh: 25, efficiency: 0.6, dollar_year: 2021,
           annual_cost_usd_per_charge_mw: 55000}
