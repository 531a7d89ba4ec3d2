models:
  - {name: int_grid_slices, description: "Each slice of a system, and its block."}
  - {name: int_grid_demand, description: Mean demand in each block.}
  - {name: int_grid_availability, description: Mean capacity factors in each block.}
  - {name: int_grid_site_hours, description: The output of each offered site in each hour.}
  - {name: int_grid_plan_hours, description: "What each offered plan delivers in each hour, and what its link curtails."}
  - {name: int_grid_credits, description: "Each offered plan's load-carrying capability, where there is an hourly demand."}
  - {name: int_grid_plans, description: The size and firmness of each offered plan.}
  - {name: int_grid_profiles, description: Each offered plan's output in each block.}
  - {name: int_storm_damage, description: "The chance and damage of each class of storm, by region and curve."}

unit_tests:
  - name: the_last_block_runs_past_midnight
    model: int_grid_slices
    given:
      - {input: "source('lake', 'grid_blocks')", rows: [{expansion: e, start_h: 6}, {expansion: e, start_h: 18}]}
      - input: source('lake', 'grid_slices')
        rows:
          - {expansion: e, slice: 0, season_number: 0, start_h: 0, length_h: 6, year_share: 0.25}
          - {expansion: e, slice: 1, season_number: 0, start_h: 6, length_h: 12, year_share: 0.5}
          - {expansion: e, slice: 2, season_number: 0, start_h: 18, length_h: 6, year_share: 0.25}
    expect:
      rows:
        - {slice: 0, block: 1, start_h: 18, length_h: 12, weight: 0.5}
        - {slice: 1, block: 0, start_h: 6, length_h: 12, weight: 1}
        - {slice: 2, block: 1, start_h: 18, length_h: 12, weight: 0.5}

  - name: damage_is_weighted_by_how_often_each_storm_comes
    model: int_storm_damage
    given:
      - input: source('lake', 'storm_curves')
        rows:
          - {expansion: e, curve: c, gust_mph: 100, damage_share: 0}
          - {expansion: e, curve: c, gust_mph: 200, damage_share: 0.8}
      - input: source('lake', 'storm_classes')
        rows:
          - {expansion: e, storm_class: high, return_years: 100, intensity: 2}
          - {expansion: e, storm_class: high, return_years: 400, intensity: 2}
      - input: source('lake', 'storm_gusts')
        rows:
          - {expansion: e, place: 0, region: r, return_years: 100, gust_mph: 10}
          - {expansion: e, place: 1, region: r, return_years: 100, gust_mph: 75}
          - {expansion: e, place: 0, region: r, return_years: 400, gust_mph: 87.5}
          - {expansion: e, place: 1, region: r, return_years: 400, gust_mph: 150}
    expect:  # 4/5 of the mean of 0 and 0.4, and 1/5 of the mean of 0.6 and 0.8; and 1 - 0.99 x 0.9975
      rows: [{damage_share: 0.3, annual_probability: 0.012475}]
