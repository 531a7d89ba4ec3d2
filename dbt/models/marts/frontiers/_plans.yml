models:
  - name: frontier_costs
    description: "One row per plan: its fleet, its other parts and what each costs a year."
    data_tests:
      - key: {arguments: {columns: [frontier, point]}}
      - bounds:
          name: bounds_frontier_costs
          arguments:
            conditions:
              - capacity_mw > 0 or storage_mw is not null  # a supply may do without a fleet
              - storage_mw >= 0 and storage_mwh >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: capacity_mw, data_type: double, description: "Installed power of the fleet."}
      - {name: fleet_cost_usd, data_type: double, description: "Its yearly cost; NULL without costs."}
      - {name: storage_mw, data_type: double, description: "The stores' ratings together; NULL unless the risk is shortfall."}
      - {name: storage_mwh, data_type: double, description: "Their sizes."}
      - {name: storage_efficiency, data_type: double, description: "Energy out over energy in; NULL for several stores."}
      - {name: storage_cost_usd, data_type: double, description: "Their yearly cost."}
      - {name: annual_cost_usd, data_type: double, description: "All its costs, less its sales."}
      - {name: backup_mw, data_type: double, description: "The ratings of its backup plant together."}
      - {name: backup_cost_usd, data_type: double, description: "Their yearly cost, without fuel."}
      - {name: running_cost_usd, data_type: double, description: "Fuel and purchases, less sales, in a mean year of the frontier's own set."}
      - {name: link_cost_usd, data_type: double, description: "The yearly cost of its export link; NULL without one."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_links
    description: "One row per plan with a link and scenario set: how much the link carries, and how much is curtailed."
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set]}}
      - bounds:
          name: bounds_frontier_links
          arguments:
            conditions:
              - link_use between 0 and 1 + 1e-6
              - share_curtailed between 0 and 1
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets. The longer its step, the more curtailment it hides."}
      - {name: delivered_mwh_per_year, data_type: double, description: "What the link carries in a year of 8,766 hours."}
      - {name: curtailed_mwh_per_year, data_type: double, description: "The output above its rating, likewise."}
      - {name: share_curtailed, data_type: double, description: "That as a share of all output."}
      - {name: link_use, data_type: double, description: "The mean power that it carries, over its rating."}
      - {name: share_of_time_full, data_type: double, description: "The share of steps in which output is curtailed."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_tranches
    description: "One row per plan and tranche that it uses. A site without wakes has only tranche 0."
    data_tests:
      - key: {arguments: {columns: [frontier, point, site_id, tranche]}}
      - bounds:
          name: bounds_frontier_tranches
          arguments:
            conditions:
              - capacity_mw > 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: tranche, data_type: integer, description: "The tranche, from 0, as in site_tranches."}
      - {name: capacity_mw, data_type: double, description: "Installed power in the tranche."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: wake_capacity_factors
    description: "One row per time step of its source, for each tranche after the first that any plan uses."
    data_tests:
      - key: {arguments: {columns: [site_id, tranche, time]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_wake_capacity_factors
          arguments:
            conditions:
              - tranche > 0
    columns:
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: tranche, data_type: integer, description: "The tranche, from 0, as in site_tranches."}
      - {name: time, data_type: timestamp, description: "UTC, as in capacity_factors."}
      - {name: capacity_factor, data_type: double, description: "What a unit of the tranche adds to the site's output, over its rating."}

  - name: frontier_limits
    description: "One row per plan and limit of its frontier."
    data_tests:
      - key: {arguments: {columns: [frontier, point, limit_number]}}
      - bounds:
          name: bounds_frontier_limits
          arguments:
            conditions:
              - capacity_mw >= min_mw * (1 - 1e-6) - 1e-4
              - capacity_mw <= max_mw * (1 + 1e-6) + 1e-4
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: limit_number, data_type: integer, description: "Its place in the study's list, from 1."}
      - {name: zone, data_type: varchar, description: "The zone whose sites count; NULL for any."}
      - {name: technology, data_type: varchar, description: "The technology whose sites count; NULL for any."}
      - {name: min_mw, data_type: double, description: "The least that is allowed."}
      - {name: max_mw, data_type: double, description: "The most."}
      - {name: capacity_mw, data_type: double, description: "What the plan has at those sites."}
      - {name: is_binding, data_type: boolean, description: "Whether a better plan was found without this limit."}
      - {name: cost_mw, data_type: double, description: "By how much its objective_mw is better, under the same LCOE limit, or under none for the firmest plan. The true figure may be larger."}
      - {name: cost_usd, data_type: double, description: "For a shortfall, how much less it costs a year."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
