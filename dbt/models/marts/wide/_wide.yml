models:
  - name: wide_plans
    description: "One row per plan, with its main figures from the other tables."
    data_tests:
      - key: {arguments: {columns: [plan_id]}}
      - bounds:
          name: bounds_wide_plans
          arguments:
            conditions:
              - capacity_mw >= 0
    columns:
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: risk, data_type: varchar, description: "Its question: cvar, variance or shortfall."}
      - {name: label, data_type: varchar, description: "A name for a special plan, such as cheapest or firmest."}
      - {name: is_suggested, data_type: boolean, description: "Whether it is the plan that the report suggests for its frontier."}
      - {name: mix, data_type: varchar, description: "Its units or MW of each technology, in words."}
      - {name: capacity_mw, data_type: double, description: "Installed power of its fleet."}
      - {name: sites, data_type: integer, description: "How many sites it uses."}
      - {name: storage_mw, data_type: double, description: "Its stores' ratings together."}
      - {name: storage_mwh, data_type: double, description: "Their sizes."}
      - {name: backup_mw, data_type: double, description: "The ratings of its backup plant together."}
      - {name: link_mw, data_type: double, description: "The rating of its export link."}
      - {name: annual_cost_usd, data_type: double, description: "Yearly cost of the whole plan, less its sales."}
      - {name: cost_usd_per_mwh, data_type: double, description: "Its LCOE; for a demand, its cost over the energy served."}
      - {name: mean_mw, data_type: double, description: "Mean output."}
      - {name: std_mw, data_type: double, description: "Standard deviation of output."}
      - {name: tail, data_type: varchar, description: "What its firm output is the mean of, in words."}
      - {name: cvar_mw, data_type: double, description: "The firm output that it promises, on the weather that it was fitted to."}
      - {name: expected_cvar_mw, data_type: double, description: "The firm output to expect on other years."}
      - {name: expected_cvar_mw_p05, data_type: double, description: "The low end of its 90% band."}
      - {name: expected_cvar_mw_p95, data_type: double, description: "The high end."}
      - {name: holdout_cvar_mw, data_type: double, description: "Its firm output on held-out years."}
      - {name: verdict, data_type: varchar, description: "On its gain over the next cheaper plan, as in frontier_comparisons."}
      - {name: share_met_target, data_type: double, description: "The share of a demand that it is to meet."}
      - {name: share_met, data_type: double, description: "The share that it meets."}
      - {name: worst_year_share_met, data_type: double, description: "The same in its worst year."}
      - {name: holdout_share_met, data_type: double, description: "The same on held-out years."}
      - {name: status, data_type: varchar, description: "How its search ended, as in frontier_points."}
      - {name: gap, data_type: double, description: "The most, as a share, by which any plan could be better."}
      - {name: is_simulated, data_type: boolean, description: "Whether a simulated source lies behind it."}

  - name: wide_plan_sites
    description: "One row per plan and site that it uses, with the facts of that site."
    data_tests:
      - key: {arguments: {columns: [plan_id, site_id]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_wide_plan_sites
          config: {tags: [reads_every_step]}
          arguments:
            conditions:
              - capacity_mw > 0
    columns:
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: is_suggested, data_type: boolean, description: "Whether it is the plan that the report suggests for its frontier."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: technology, data_type: varchar, description: "What is built there."}
      - {name: latitude, data_type: double, description: "Degrees north."}
      - {name: longitude, data_type: double, description: "Degrees east."}
      - {name: zone, data_type: varchar, description: "The zone that the site lies in."}
      - {name: units, data_type: integer, description: "Units at the site; NULL on a continuous frontier."}
      - {name: capacity_mw, data_type: double, description: "Installed power at the site."}
      - {name: annual_cost_usd, data_type: double, description: "Yearly cost of all units at the site."}
      - {name: mean_capacity_factor, data_type: double, description: "Of one unit there, without the wakes of others."}
      - {name: depth_m, data_type: double, description: "Depth of the water."}
      - {name: distance_to_shore_km, data_type: double, description: "Distance to the coastline."}
      - {name: is_simulated, data_type: boolean, description: "Whether a simulated source lies behind it."}

  - name: wide_plan_steps
    description: "One row per plan and real time step. Columns from demand_mw on are only for a plan that meets a demand."
    data_tests:
      - key: {arguments: {columns: [plan_id, time]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_wide_plan_steps
          config: {tags: [reads_every_step]}
          arguments:
            conditions:
              - output_mw >= 0
    columns:
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: is_suggested, data_type: boolean, description: "Whether it is the plan that the report suggests for its frontier."}
      - {name: time, data_type: timestamp, description: "When the step begins, UTC."}
      - {name: step_hours, data_type: integer, description: "Its length. A MW figure times this is MWh."}
      - {name: is_held_out, data_type: boolean, description: "Whether the plan was made without it."}
      - {name: output_mw, data_type: double, description: "The fleet's net output; with a link, what that carries."}
      - {name: curtailed_mw, data_type: double, description: "Output above a link's rating, or for which a supply has no use."}
      - {name: demand_mw, data_type: double, description: "The demand."}
      - {name: charge_mw, data_type: double, description: "What the stores draw."}
      - {name: discharge_mw, data_type: double, description: "What they deliver."}
      - {name: stored_mwh, data_type: double, description: "What they hold at the step's end."}
      - {name: backup_mw, data_type: double, description: "What backup plant makes."}
      - {name: bought_mw, data_type: double, description: "What is bought."}
      - {name: sold_mw, data_type: double, description: "What is sold."}
      - {name: unserved_mw, data_type: double, description: "Demand that nothing serves."}
      - {name: price_usd_per_mwh, data_type: double, description: "The market's price."}
      - {name: is_simulated, data_type: boolean, description: "Whether a simulated source lies behind it."}
