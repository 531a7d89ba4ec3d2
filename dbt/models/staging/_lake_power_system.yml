sources:
  - name: lake
    tables:
      - name: grid_periods
        description: "A system's periods, each named by its first year."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: years, data_type: integer}
          - {name: discount_rate, data_type: double}
      - name: grid_slices
        description: "The parts of each season's typical day, on the system's own clock."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: slice, data_type: integer}
          - {name: season_number, data_type: integer}
          - {name: season, data_type: varchar}
          - {name: start_h, data_type: double}
          - {name: length_h, data_type: double}
          - {name: year_share, data_type: double}
      - name: grid_processes
        description: A technology of one vintage in one region. One without existing capacity may be built.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: region, data_type: varchar}
          - {name: to_region, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: vintage, data_type: integer}
          - {name: existing_mw, data_type: double}
          - {name: life_years, data_type: double}
          - {name: capex_usd_per_mw, data_type: double}
          - {name: loan_years, data_type: double}
          - {name: loan_rate, data_type: double}
          - {name: storage_hours, data_type: double}
          - {name: is_reserve, data_type: boolean}
          - {name: is_baseload, data_type: boolean}
          - {name: is_unlimited, data_type: boolean}
          - {name: is_annual, data_type: boolean}
          - {name: is_seasonal, data_type: boolean}
          - {name: follows_demand, data_type: boolean}
          - {name: ramp_up, data_type: double}
          - {name: ramp_down, data_type: double}
      - name: grid_routes
        description: "What a process can turn into what. NULL is a free source, or a sink."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: route, data_type: integer}
          - {name: input, data_type: varchar}
          - {name: output, data_type: varchar}
          - {name: efficiency, data_type: double}
      - name: grid_emission_rates
        description: Emissions for each unit of output.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: route, data_type: integer}
          - {name: emission, data_type: varchar}
          - {name: rate_t_per_mwh, data_type: double}
      - name: grid_terms
        description: "A process's costs and capacity credit in each period."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: period, data_type: integer}
          - {name: fixed_usd_per_mw_year, data_type: double}
          - {name: variable_usd_per_mwh, data_type: double}
          - {name: capacity_credit, data_type: double}
          - {name: may_retire, data_type: boolean}
      - name: grid_availability
        description: Capacity factors. A slice that is left out has 1.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: slice, data_type: integer}
          - {name: capacity_factor, data_type: double}
      - name: grid_demand
        description: Mean demand in each slice.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: commodity, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: slice, data_type: integer}
          - {name: demand_mw, data_type: double}
      - name: grid_limits
        description: "The terms of limits on emissions (t), output (MWh) or capacity (MW). A NULL region is every region."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: limit_id, data_type: integer}
          - {name: name, data_type: varchar}
          - {name: measure, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: least, data_type: double}
          - {name: most, data_type: double}
          - {name: region, data_type: varchar}
          - {name: subject, data_type: varchar}
          - {name: weight, data_type: double}
      - name: grid_reserves
        description: The regions of each area that keeps a reserve.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: area, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: reserve_margin, data_type: double}
      - name: grid_settings
        description: "The version of Temoa whose accounting a system has, and how its seasons follow each other. Plain tables have no row."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: rules, data_type: integer}
          - {name: time_sequencing, data_type: varchar}
      - name: grid_sequence
        description: "The steps of the year in order, each a run of one season's typical day."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: position, data_type: integer}
          - {name: name, data_type: varchar}
          - {name: season, data_type: varchar}
          - {name: year_share, data_type: double}
      - name: grid_commodities
        description: "Commodities that balance only over the year, or of which a surplus may be thrown away."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: commodity, data_type: varchar}
          - {name: is_annual, data_type: boolean}
          - {name: may_spill, data_type: boolean}
      - name: grid_survival
        description: "The share of a process that is left at each age in years, where it does not all retire at once."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: age, data_type: integer}
          - {name: share, data_type: double}
      - name: grid_materials
        description: "The MWh of a commodity, negative if taken, or the tonnes of an emission, when one MW is built or retired."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: event, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: is_emission, data_type: boolean}
          - {name: per_mw, data_type: double}
      - name: grid_splits
        description: "Weights on a process's routes, whose sum is at least (ge), at most (le) or just (e) zero."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: split, data_type: integer}
          - {name: process, data_type: integer}
          - {name: period, data_type: integer}
          - {name: route, data_type: integer}
          - {name: weight, data_type: double}
          - {name: operator, data_type: varchar}
          - {name: is_yearly, data_type: boolean}
      - name: grid_links
        description: "The technology whose output is what a process takes up of an emission."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: emission, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: mwh_per_t, data_type: double}
      - name: grid_levels
        description: "Bounds on how full a store is as a slice begins."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: step, data_type: varchar}
          - {name: slice, data_type: integer}
          - {name: operator, data_type: varchar}
          - {name: share, data_type: double}
      - name: grid_derates
        description: "The share of its available capacity that a process adds to a dynamic reserve."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: process, data_type: integer}
          - {name: season, data_type: varchar}
          - {name: share, data_type: double}
      - name: grid_relations
        description: "The terms of limits on sums of output (MWh a year), capacity and new capacity (MW) over any periods. A NULL vintage, output or season is every one."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: relation, data_type: integer}
          - {name: name, data_type: varchar}
          - {name: least, data_type: double}
          - {name: most, data_type: double}
          - {name: measure, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: region, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: vintage, data_type: integer}
          - {name: output, data_type: varchar}
          - {name: season, data_type: varchar}
          - {name: weight, data_type: double}
      - name: grid_standards
        description: "The technologies that must make a share of the output of those that count towards the reserve."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: area, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: share, data_type: double}
          - {name: region, data_type: varchar}
          - {name: technology, data_type: varchar}
      - name: grid_emission_costs
        description: "What the system itself charges for emissions."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: emission, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: usd_per_t, data_type: double}
      - name: storm_gusts
        description: Gusts by place and return period.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: place, data_type: integer}
          - {name: region, data_type: varchar}
          - {name: return_years, data_type: integer}
          - {name: gust_mph, data_type: double}
      - name: storm_curves
        description: Fragility curves.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: curve, data_type: varchar}
          - {name: gust_mph, data_type: double}
          - {name: damage_share, data_type: double}
      - name: storm_exposure
        description: "Each technology's curve; NULL for one that storms spare."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: curve, data_type: varchar}
      - name: grid_blocks
        description: "The hours at which merged slices begin, as the study states them."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: start_h, data_type: double}
      - name: grid_months
        description: "The season of each month, for plans' profiles."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: month, data_type: integer}
          - {name: season, data_type: varchar}
      - name: grid_offers
        description: "The plans offered to each system, their clock, and the demand against which they earn their capacity credit."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: alpha, data_type: double}
          - {name: utc_offset_h, data_type: double}
          - {name: demand, data_type: varchar}
          - {name: loss_of_load_h_per_year, data_type: double}
          - {name: link_mw, data_type: double}
      - name: storm_classes
        description: "The return periods of each class of storm, as the study states them."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: storm_class, data_type: varchar}
          - {name: return_years, data_type: integer}
          - {name: intensity, data_type: double}
      - name: solved_cases
        description: What the solver says of each case.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: status, data_type: varchar}
          - {name: is_simulated, data_type: boolean}
          - {name: capital_usd, data_type: double}
          - {name: fixed_usd, data_type: double}
          - {name: variable_usd, data_type: double}
          - {name: emissions_usd, data_type: double}
          - {name: solve_seconds, data_type: double}
      - name: solved_capacity
        description: The least-cost plans.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: region, data_type: varchar}
          - {name: to_region, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: role, data_type: varchar}
          - {name: capacity_mw, data_type: double}
          - {name: new_mw, data_type: double}
          - {name: output_mwh, data_type: double}
      - name: solved_dispatch
        description: "Output in each slice, net of charging."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: season, data_type: varchar}
          - {name: start_h, data_type: double}
          - {name: length_h, data_type: double}
          - {name: region, data_type: varchar}
          - {name: to_region, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: output_mw, data_type: double}
      - name: solved_emissions
        description: Emissions in each period.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: period, data_type: integer}
          - {name: emission, data_type: varchar}
          - {name: emitted_t, data_type: double}
          - {name: limit_t, data_type: double}
          - {name: marginal_usd_per_t, data_type: double}
      - name: plan_values
        description: "What each plan saves its system, if built in its best period up to a year."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: year, data_type: integer}
          - {name: build_period, data_type: integer}
          - {name: saving_usd, data_type: double}
          - {name: discounted_years, data_type: double}
          - {name: capacity_credit, data_type: double}
          - {name: credit_method, data_type: varchar}
          - {name: energy_usd, data_type: double}
          - {name: capacity_usd, data_type: double}
          - {name: emissions_usd, data_type: double}
      - name: plan_profiles
        description: "Each plan's mean output in the system's slices."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: season, data_type: varchar}
          - {name: start_h, data_type: double}
          - {name: length_h, data_type: double}
          - {name: output_mw, data_type: double}
      - name: solved_storms
        description: Expected costs under hurricanes.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: expansion_case, data_type: varchar}
          - {name: status, data_type: varchar}
          - {name: scenarios, data_type: integer}
          - {name: calm_cost_usd, data_type: double}
          - {name: expected_cost_usd, data_type: double}
          - {name: ignoring_cost_usd, data_type: double}
          - {name: solve_seconds, data_type: double}
      - name: solved_nodes
        description: "The nodes of each tree, under each policy."
        columns:
          - {name: expansion, data_type: varchar}
          - {name: policy, data_type: varchar}
          - {name: node, data_type: integer}
          - {name: parent, data_type: integer}
          - {name: period, data_type: integer}
          - {name: storms, data_type: varchar}
          - {name: probability, data_type: double}
          - {name: cost_usd, data_type: double}
      - name: solved_storm_capacity
        description: The plan at each node.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: policy, data_type: varchar}
          - {name: node, data_type: integer}
          - {name: region, data_type: varchar}
          - {name: to_region, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: role, data_type: varchar}
          - {name: capacity_mw, data_type: double}
          - {name: new_mw, data_type: double}
          - {name: output_mwh, data_type: double}
      - name: solved_damage
        description: The damage that each tree used.
        columns:
          - {name: expansion, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: curve, data_type: varchar}
          - {name: storm_class, data_type: varchar}
          - {name: annual_probability, data_type: double}
          - {name: damage_share, data_type: double}
