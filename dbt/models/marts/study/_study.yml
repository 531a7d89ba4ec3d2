models:
  - name: study
    description: "The study, as one row."
    data_tests:
      - key: {name: key_study, arguments: {columns: [name]}}
      - bounds:
          name: bounds_study
          arguments:
            conditions:
              - length(name) > 0
    columns:
      - {name: name, data_type: varchar, description: Its name.}
      - {name: holdout_start, data_type: date, description: The first day that is held out.}
      - {name: is_simulated, data_type: boolean, description: Whether any source or power system is simulated.}
      - {name: settings, data_type: varchar, description: "Its keys as YAML, without the paths of its sources."}
      - {name: day_timezone, data_type: varchar, description: The zone whose standard time bounds its days.}
      - {name: day_offset_h, data_type: double, description: How far that is ahead of UTC.}

  - name: technologies
    description: "One row per technology that the study names, with its own figures or else its device's."
    data_tests:
      - key: {name: key_technologies, arguments: {columns: [technology]}}
      - bounds:
          name: bounds_technologies
          arguments:
            conditions:
              - rated_mw > 0
              - net_efficiency between 0 and 1
    columns:
      - {name: technology, data_type: varchar, description: Its name.}
      - {name: source, data_type: varchar, description: The source of its series.}
      - {name: device, data_type: varchar, description: The built-in device; NULL for your own capacity factors.}
      - {name: rated_mw, data_type: double, description: Rated power of one unit.}
      - {name: net_efficiency, data_type: double, description: "What is left after losses, before export."}
      - {name: fixed_charge_rate, data_type: double, description: The share of capital cost that is paid each year.}
      - {name: max_units_per_site, data_type: integer, description: The cap on a site.}
      - {name: has_built_in_costs, data_type: boolean, description: Whether its capital cost is the device's.}
      - {name: cost_source, data_type: varchar, description: Where its capital cost comes from; NULL for the study's own.}
      - {name: dollar_year, data_type: integer, description: The year of the dollars of its capital cost; NULL if none is stated.}
      - name: export_link_mw
        data_type: double
        description: The size of farm for which its export link was costed; NULL if it has no link of its own.
      - {name: follows_air_density, data_type: boolean, description: Whether its wind is corrected for the air's density.}
      - {name: mw_per_km2, data_type: double, description: The cap on a site by its area; NULL for none.}
      - {name: ground, data_type: varchar, description: Technologies with the same ground share the area of each point.}

  - name: outlines
    description: "One row per corner of the edges of the study's zones, and of its exclusions near the sites, thinned for drawing."
    data_tests:
      - key: {arguments: {columns: [line, position]}}
      - bounds:
          name: bounds_outlines
          arguments:
            conditions:
              - latitude between -90 and 90
    columns:
      - {name: kind, data_type: varchar, description: "zone or exclusion."}
      - {name: name, data_type: varchar, description: "The zone's name, or the exclusion's in the study."}
      - {name: line, data_type: integer, description: "The line, from 0. An exclusion's buffer is not part of it."}
      - {name: position, data_type: integer, description: "The order along the line."}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}

  - name: coastline
    description: "One row per point of the coast near the sites, thinned for drawing."
    data_tests:
      - key: {name: key_coastline, arguments: {columns: [source, position]}}
      - bounds:
          name: bounds_coastline
          arguments:
            conditions:
              - latitude between -90 and 90
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: position, data_type: integer, description: The order in which to draw.}
      - {name: line, data_type: integer, description: The line that it belongs to; NULL for a bare point.}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}

  - name: frontier_mixes
    description: "One row per plan, with its mix of technologies in words, for comparing frontiers."
    data_tests:
      - key: {name: key_frontier_mixes, arguments: {columns: [frontier, point]}}
      - bounds:
          name: bounds_frontier_mixes
          arguments:
            conditions:
              - cvar_pu <= mean_pu + 1e-6 or contains(tail, 'spells')
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the frontier, from 0."}
      - {name: mix, data_type: varchar, description: "Its units of each technology, or their MW."}
      - {name: label, data_type: varchar, description: As in frontier_points.}
      - {name: capacity_mw, data_type: double, description: Installed power.}
      - {name: lcoe_usd_per_mwh, data_type: double, description: As in frontier_points.}
      - {name: cvar_mw, data_type: double, description: Mean output over the worst scenarios.}
      - {name: cvar_pu, data_type: double, description: The same over installed power.}
      - {name: mean_pu, data_type: double, description: Mean output over installed power.}
      - {name: std_pu, data_type: double, description: Its standard deviation.}
      - {name: expected_cvar_pu, data_type: double, description: expected_cvar_mw over installed power.}
      - {name: tail, data_type: varchar, description: "As in frontiers. Compare only plans whose tail is the same."}
      - {name: plan_id, data_type: varchar, description: "The plan's key, as in frontier_points."}
