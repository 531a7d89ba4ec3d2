models:
  - name: expansion_cases
    description: One row per expansion and case. Costs are present values in its first year.
    data_tests:
      - key: {name: key_expansion_cases, arguments: {columns: [expansion, expansion_case]}}
      - bounds:
          name: bounds_expansion_cases
          arguments:
            conditions:
              - "status in ('optimal', 'infeasible', 'unbounded', 'time_limit')"
              - "(status = 'optimal') = (present_cost_usd is not null)"
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: expansion_case, data_type: varchar, description: The case; base is the system as it is given.}
      - {name: status, data_type: varchar, description: "optimal; or infeasible, unbounded or time_limit, which have no figures."}
      - {name: present_cost_usd, data_type: double, description: The sum of the four costs.}
      - {name: cost_change, data_type: double, description: "Its change from the case base, as a share."}
      - {name: capital_usd, data_type: double, description: "Loans for new plant, as far as its life falls within the plan."}
      - {name: fixed_usd, data_type: double, description: Fixed running costs.}
      - {name: variable_usd, data_type: double, description: Fuel and other variable costs.}
      - {name: emissions_usd, data_type: double, description: "What the case's emission prices charge."}
      - {name: solve_seconds, data_type: double, description: Time to build and solve the model.}
      - {name: is_simulated, data_type: boolean, description: Whether the study says that the system is made up.}

  - name: expansion_capacity
    description: "One row per case, period, region and technology that stands or runs."
    data_tests:
      - key: {name: key_expansion_capacity, arguments: {columns: [expansion, expansion_case, period, region, technology, "coalesce(to_region, '')"]}}
      - bounds:
          name: bounds_expansion_capacity
          arguments:
            conditions:
              - new_mw >= 0
              - capacity_mw >= 0
              - output_mwh <= 8760.01 * capacity_mw + 10
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: expansion_case, data_type: varchar, description: The case; base is the system as it is given.}
      - {name: period, data_type: integer, description: The first year of the period.}
      - {name: region, data_type: varchar, description: "The region; of a line, the one that sends."}
      - {name: to_region, data_type: varchar, description: The region that a line delivers to; otherwise NULL.}
      - {name: technology, data_type: varchar, description: "The technology, as the system names it."}
      - {name: role, data_type: varchar, description: "One of generation, storage, line and other (fuel supply, distribution and the like)."}
      - {name: capacity_mw, data_type: double, description: What stands in the period; NULL for a technology that is free to build.}
      - {name: new_mw, data_type: double, description: What is built at its start.}
      - {name: output_mwh, data_type: double, description: Output in each of its years.}

  - name: expansion_dispatch
    description: "One row per case, period, slice, region and generator, store or line that runs in it."
    data_tests:
      - key: {name: key_expansion_dispatch, arguments: {columns: [expansion, expansion_case, period, season, start_h, region, technology, "coalesce(to_region, '')"]}}
      - bounds:
          name: bounds_expansion_dispatch
          arguments:
            conditions:
              - start_h >= 0 and start_h < 24
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: expansion_case, data_type: varchar, description: The case; base is the system as it is given.}
      - {name: period, data_type: integer, description: The first year of the period.}
      - {name: season, data_type: varchar, description: The season.}
      - {name: start_h, data_type: double, description: "The hour at which the slice begins, on the system's clock."}
      - {name: length_h, data_type: double, description: Its length.}
      - {name: region, data_type: varchar, description: "The region; of a line, the one that sends."}
      - {name: to_region, data_type: varchar, description: The region that a line delivers to; otherwise NULL.}
      - {name: technology, data_type: varchar, description: "The technology, as the system names it."}
      - {name: output_mw, data_type: double, description: "Mean output, less a store's charging."}

  - name: expansion_emissions
    description: "One row per case, period and emission."
    data_tests:
      - key: {name: key_expansion_emissions, arguments: {columns: [expansion, expansion_case, period, emission]}}
      - bounds:
          name: bounds_expansion_emissions
          arguments:
            conditions:
              - emitted_t <= limit_t + 1e-6 * abs(limit_t) + 100
              - marginal_usd_per_t >= 0
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: expansion_case, data_type: varchar, description: The case; base is the system as it is given.}
      - {name: period, data_type: integer, description: The first year of the period.}
      - {name: emission, data_type: varchar, description: "The emission, as the system names it."}
      - {name: emitted_t, data_type: double, description: "In each year of the period, in all regions."}
      - {name: limit_t, data_type: double, description: "The tightest limit on all regions together, if there is one."}
      - {name: marginal_usd_per_t, data_type: double, description: What that limit costs for its last tonne.}

  - name: break_even
    description: "One row per expansion, plan and year."
    data_tests:
      - key: {name: key_break_even, arguments: {columns: [expansion, frontier, point, year]}}
      - bounds:
          name: bounds_break_even
          arguments:
            conditions:
              - break_even_usd_per_mwh >= 0
              - build_period <= year
              - capacity_credit between 0 and 1.25
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: year, data_type: integer, description: The year by which it is to be built.}
      - {name: lcoe_usd_per_mwh, data_type: double, description: "The plan's LCOE."}
      - {name: break_even_usd_per_mwh, data_type: double, description: The LCOE under which the system would build the whole plan by then.}
      - {name: cost_reduction, data_type: double, description: The share by which its cost must fall; negative if it would be built already.}
      - {name: expansion_case, data_type: varchar, description: The case in which it is valued.}
      - {name: build_period, data_type: integer, description: The period in which it would be built.}
      - {name: saving_usd, data_type: double, description: "The present cost that it saves the system, before its own."}
      - {name: capacity_credit, data_type: double, description: The share of its capacity that counts towards the reserve.}
      - {name: is_simulated, data_type: boolean, description: "Whether the plan's weather or the system is simulated."}
      - {name: credit_method, data_type: varchar, description: "How that credit was found: elcc, cvar or stated."}
      - {name: energy_usd_per_mwh, data_type: double, description: The part of the break-even that is fuel and running costs avoided.}
      - {name: capacity_usd_per_mwh, data_type: double, description: The part that is capital and fixed costs avoided.}
      - {name: emissions_usd_per_mwh, data_type: double, description: The part that is charges on emissions avoided.}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: break_even_profiles
    description: "One row per expansion, plan and slice of the system's year."
    data_tests:
      - key: {name: key_break_even_profiles, arguments: {columns: [expansion, frontier, point, season, start_h]}}
      - bounds:
          name: bounds_break_even_profiles
          arguments:
            conditions:
              - output_mw >= 0
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: season, data_type: varchar, description: The season.}
      - {name: start_h, data_type: double, description: "The hour at which the slice begins, on the system's clock."}
      - {name: length_h, data_type: double, description: Its length.}
      - {name: output_mw, data_type: double, description: "The plan's mean output over history."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: hurricane_costs
    description: One row per expansion with hurricanes. Costs are present values in its first year.
    data_tests:
      - key: {name: key_hurricane_costs, arguments: {columns: [expansion]}}
      - bounds:
          name: bounds_hurricane_costs
          arguments:
            conditions:
              - cost_of_ignoring_usd >= -1e-6 * abs(expected_cost_usd)
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: expansion_case, data_type: varchar, description: The case; base is the system as it is given.}
      - {name: status, data_type: varchar, description: "optimal; or infeasible, unbounded or time_limit, which have no expected cost."}
      - {name: scenarios, data_type: integer, description: Paths through the tree.}
      - {name: calm_cost_usd, data_type: double, description: The least cost if no storm came.}
      - {name: expected_cost_usd, data_type: double, description: "The least expected cost, with storms planned for."}
      - {name: ignoring_cost_usd, data_type: double, description: The expected cost of planning each period as if no more storms would come.}
      - {name: cost_of_storms_usd, data_type: double, description: expected_cost_usd less calm_cost_usd.}
      - {name: cost_of_ignoring_usd, data_type: double, description: ignoring_cost_usd less expected_cost_usd.}
      - {name: solve_seconds, data_type: double, description: Time for all three.}

  - name: hurricane_nodes
    description: "One row per expansion, policy and node of its tree."
    data_tests:
      - key: {name: key_hurricane_nodes, arguments: {columns: [expansion, policy, node]}}
      - bounds:
          name: bounds_hurricane_nodes
          arguments:
            conditions:
              - probability > 0 and probability <= 1
              - parent < node
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: policy, data_type: varchar, description: aware plans for storms; ignoring plans each period as if no more would come.}
      - {name: node, data_type: integer, description: "The node of the tree, from 0."}
      - {name: parent, data_type: integer, description: The node before it.}
      - {name: period, data_type: integer, description: The first year of the period.}
      - {name: storms, data_type: varchar, description: "A letter for each earlier period: H if it had a storm of the high class, else L."}
      - {name: probability, data_type: double, description: The chance of reaching the node.}
      - {name: cost_usd, data_type: double, description: The present cost of what is built and run there.}

  - name: hurricane_capacity
    description: "One row per expansion, policy, node, region and technology that stands or runs."
    data_tests:
      - key: {name: key_hurricane_capacity, arguments: {columns: [expansion, policy, node, region, technology, "coalesce(to_region, '')"]}}
      - bounds:
          name: bounds_hurricane_capacity
          arguments:
            conditions:
              - new_mw >= 0
              - capacity_mw >= 0
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: policy, data_type: varchar, description: aware plans for storms; ignoring plans each period as if no more would come.}
      - {name: node, data_type: integer, description: "The node of the tree, from 0."}
      - {name: region, data_type: varchar, description: "The region; of a line, the one that sends."}
      - {name: to_region, data_type: varchar, description: The region that a line delivers to; otherwise NULL.}
      - {name: technology, data_type: varchar, description: "The technology, as the system names it."}
      - {name: role, data_type: varchar, description: "One of generation, storage, line and other (fuel supply, distribution and the like)."}
      - {name: capacity_mw, data_type: double, description: What stands in the period; NULL for a technology that is free to build.}
      - {name: new_mw, data_type: double, description: What is built at its start.}
      - {name: output_mwh, data_type: double, description: Output in each of its years.}

  - name: hurricane_damage
    description: "One row per expansion, region, fragility curve and class of storm."
    data_tests:
      - key: {name: key_hurricane_damage, arguments: {columns: [expansion, region, curve, storm_class]}}
      - bounds:
          name: bounds_hurricane_damage
          arguments:
            conditions:
              - damage_share between 0 and 1
              - annual_probability between 0 and 1
    columns:
      - {name: expansion, data_type: varchar, description: "The expansion, as named in the study."}
      - {name: region, data_type: varchar, description: The region.}
      - {name: curve, data_type: varchar, description: The fragility curve.}
      - {name: storm_class, data_type: varchar, description: high or low.}
      - {name: annual_probability, data_type: double, description: The chance of such a storm in a year.}
      - {name: damage_share, data_type: double, description: The share of capacity that one destroys.}
