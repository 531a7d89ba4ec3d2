models:
  - name: frontiers
    description: One row per frontier of the study.
    data_tests:
      - key: {arguments: {columns: [frontier]}}
      - bounds:
          name: bounds_frontiers
          arguments:
            conditions:
              - alpha > 0 and alpha <= 1
              - mean_weight between 0 and 1
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: risk, data_type: varchar, description: "cvar, variance or shortfall."}
      - {name: method, data_type: varchar, description: "tree, two_stage or critical_line."}
      - {name: scenario_set, data_type: varchar, description: The set that it was optimised on.}
      - {name: alpha, data_type: double, description: The share of scenarios in the tail.}
      - {name: mean_weight, data_type: double, description: The weight of the mean against CVaR in the objective.}
      - {name: radius_km, data_type: double, description: The collection radius.}
      - {name: settings, data_type: varchar, description: "Its keys in the study, as JSON."}
      - {name: step_hours, data_type: integer, description: The step of its scenario set.}
      - {name: window_days, data_type: integer, description: "The days over which output is averaged before its risk is measured; NULL for single steps."}
      - {name: real_set, data_type: varchar, description: "The real steps behind its scenario set: that set itself, or history."}
      - {name: holdout_set, data_type: varchar, description: "The held-out steps of the same length; NULL if there are none."}
      - {name: tail, data_type: varchar, description: "What its CVaR is the mean of, in words. Compare only frontiers whose tail is the same."}
      - {name: link_mw, data_type: double, description: "The rating of its export link; NULL without one."}
      - {name: one_hub, data_type: boolean, description: "Whether one centre serves all technologies."}
      - {name: max_total_mw, data_type: double, description: "Where the fleet's size is left open behind a link, the most that it may be."}

  - name: frontier_points
    description: One row per point of a frontier. The figures are recomputed from the allocation, on the frontier's own scenario set.
    data_tests:
      - key: {arguments: {columns: [frontier, point]}}
      - bounds:
          name: bounds_frontier_points
          arguments:
            conditions:
              - status in ('optimal', 'feasible', 'time_limit', 'infeasible')
              - status != 'optimal' or capacity_mw is not null
              - lcoe_usd_per_mwh <= lcoe_limit_usd_per_mwh * (1 + 1e-6)
              - cvar_mw <= mean_mw + 1e-6 or contains(tail, 'spells')  # windows weigh a record's ends less
              - gap >= 0
              - share_met >= share_met_target - 1e-7 or share_met_target = 0
              - expected_cvar_mw >= 0
              - expected_cvar_mw between expected_cvar_mw_p05 and expected_cvar_mw_p95
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - name: status
        data_type: varchar
        description: optimal (within the gap asked for), time_limit or infeasible; feasible where two_stage leaves a wider gap.
      - name: label
        data_type: varchar
        description: A name for a special point, such as cheapest, firmest or min_variance.
      - name: lcoe_limit_usd_per_mwh
        data_type: double
        description: The limit under which the plan was chosen; NULL for none.
      - {name: lcoe_usd_per_mwh, data_type: double, description: Annual cost / (8766 h x mean MW); NULL without costs.}
      - name: capacity_mw
        data_type: double
        description: Installed power. On a critical line without total_mw it is 1.
      - {name: mean_mw, data_type: double, description: Mean output.}
      - {name: std_mw, data_type: double, description: Sample standard deviation of output.}
      - name: cvar_mw
        data_type: double
        description: Mean output over the worst alpha share of scenarios. Higher is better.
      - {name: mean_pu, data_type: double, description: mean_mw / capacity_mw.}
      - {name: std_pu, data_type: double, description: std_mw / capacity_mw.}
      - {name: cvar_pu, data_type: double, description: cvar_mw / capacity_mw.}
      - {name: bound_mw, data_type: double, description: No plan within the limit has a better objective_mw than this.}
      - {name: gap, data_type: double, description: "Distance from objective_mw to bound_mw, over objective_mw; for a shortfall, from annual_cost_usd to bound_usd."}
      - {name: solve_seconds, data_type: double, description: Time spent on the point.}
      - name: objective_mw
        data_type: double
        description: "What was optimised: cvar_mw, its blend with mean_mw, or std_mw."
      - {name: annual_cost_usd, data_type: double, description: "Yearly cost of the whole plan, with its link, stores, backup plant, fuel and purchases, less its sales."}
      - {name: is_simulated, data_type: boolean, description: Whether a simulated source lies behind it.}
      - name: expected_cvar_mw
        data_type: double
        description: "The CVaR to expect on years that the plan has not seen, by cross-validation. NULL if that is turned off, or the record is too short."
      - {name: expected_cvar_mw_p05, data_type: double, description: The low end of its 90% band.}
      - {name: expected_cvar_mw_p95, data_type: double, description: The high end.}
      - {name: lcoe_usd_per_mwh_p05, data_type: double, description: The low end of LCOE's 90% band. It allows for the weather and not for errors in costs.}
      - {name: lcoe_usd_per_mwh_p95, data_type: double, description: The high end.}
      - {name: tail, data_type: varchar, description: "What its CVaR is the mean of, in words."}
      - {name: wake_loss, data_type: double, description: "The share of mean output that wakes within sites take; NULL where none are modelled."}
      - {name: share_met_target, data_type: double, description: "For a shortfall: the share of demand to be met."}
      - {name: share_met, data_type: double, description: "The share that the plan meets, when it is dispatched over its own set."}
      - {name: highest_share_met, data_type: double, description: "Where the target is out of reach, the most that a plan meets."}
      - {name: storage_mw, data_type: double, description: "The stores' ratings together. frontier_parts has each."}
      - {name: storage_mwh, data_type: double, description: "Their sizes."}
      - {name: bound_usd, data_type: double, description: "No plan that meets the target has a lower annual_cost_usd than this."}
      - {name: backup_mw, data_type: double, description: "The ratings of its backup plant together."}
      - {name: capture_price_usd_per_mwh, data_type: double, description: "The price weighted by the fleet's output, on the finest real steps that are not held out. frontier_capture_prices has more."}
      - {name: link_curtailment, data_type: double, description: "The share of the fleet's output that is above its link's rating."}
      - {name: link_use, data_type: double, description: "mean_mw over the link's rating. frontier_links has more."}
      - {name: plan_id, data_type: varchar, description: "The plan's key in every table: its frontier and point, such as firm:3."}

  - name: frontier_allocations
    description: One row per plan and site that it uses.
    data_tests:
      - key: {arguments: {columns: [frontier, point, site_id]}}
      - bounds:
          name: bounds_frontier_allocations
          arguments:
            conditions:
              - units > 0
              - share > 0 and share <= 1 + 1e-9
              - built_units <= units
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - name: units
        data_type: integer
        description: Units at the site, built ones included; NULL on a continuous frontier.
      - {name: share, data_type: double, description: Share of the plan's installed MW.}
      - {name: capacity_mw, data_type: double, description: Installed power at the site.}
      - {name: built_units, data_type: integer, description: Units that the study says are already there.}
      - {name: annual_cost_usd, data_type: double, description: "Yearly cost of all units at the site, less any export that the plan's link replaces."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_centres
    description: One row per plan and technology, where there is a collection radius.
    data_tests:
      - key: {arguments: {columns: [frontier, point, technology]}}
      - bounds:
          name: bounds_frontier_centres
          arguments:
            conditions:
              - radius_km >= 0
              - farthest_km <= radius_km + 1e-6
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: technology, data_type: varchar, description: "The technology, as named in the study or the site list."}
      - name: site_id
        data_type: varchar
        description: A feasible site within radius_km of all the technology's units. With one hub, it is the same for every technology.
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
      - {name: radius_km, data_type: double, description: The collection radius.}
      - {name: farthest_km, data_type: double, description: The distance from the centre to the technology's farthest unit.}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_sites
    description: One row per site that takes part in any optimised plan of a frontier.
    data_tests:
      - key: {arguments: {columns: [frontier, site_id]}}
      - bounds:
          name: bounds_frontier_sites
          arguments:
            conditions:
              - max_share > 0 and max_share <= 1 + 1e-9
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: points, data_type: integer, description: How many points use it.}
      - {name: max_share, data_type: double, description: Its largest share in any of them.}

  - name: frontier_output
    description: One row per plan and scenario, on every scenario set.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_output
          arguments:
            conditions:
              - output_mw >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: output_mw, data_type: double, description: "The plan's net output; with a link, what that carries."}
      - {name: link_curtailed_mw, data_type: double, description: "The output above the link's rating; NULL without a link."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_checks
    description: One row per plan and scenario set, its own set included.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set]}}
      - bounds:
          name: bounds_frontier_checks
          arguments:
            conditions:
              - cvar_mw >= 0
              - cvar_mw_p05 <= cvar_mw_p95
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: lcoe_usd_per_mwh, data_type: double, description: Annual cost / (8766 h x mean MW); NULL without costs.}
      - name: cvar_mw
        data_type: double
        description: Mean output over the worst alpha share of scenarios. Higher is better.
      - name: cvar_mw_p05
        data_type: double
        description: 5th percentile of CVaR over 500 resamples, allowing for how few real years there are.
      - {name: cvar_mw_p95, data_type: double, description: 95th percentile of the same.}
      - {name: mean_mw, data_type: double, description: Mean output.}
      - {name: std_mw, data_type: double, description: Sample standard deviation of output.}
      - {name: lcoe_usd_per_mwh_p05, data_type: double, description: The low end of LCOE's 90% band over the same resamples.}
      - {name: lcoe_usd_per_mwh_p95, data_type: double, description: The high end.}
      - {name: step_hours, data_type: integer, description: The step of the set.}
      - name: is_comparable
        data_type: boolean
        description: Whether cvar_mw and std_mw mean the same here as on the frontier's own set. Daily means look firmer than hours.
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}

  - name: frontier_windows
    description: One row per plan and window, on every scenario set, for frontiers with window_days.
    data_tests:
      - key: {arguments: {columns: [frontier, point, scenario_set, scenario]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_frontier_windows
          arguments:
            conditions:
              - output_mw >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The last step of the window."}
      - {name: output_mw, data_type: double, description: "The plan's mean output over the window."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
