models:
  - name: sites
    description: One row per technology and place, feasible or not.
    data_tests:
      - key: {arguments: {columns: [site_id]}}
      - bounds:
          name: bounds_sites
          arguments:
            conditions:
              - latitude between -90 and 90
              - longitude >= -180 and longitude < 180
              - distance_to_shore_km >= 0
              - rated_mw > 0
              - max_units >= 0
              - coverage between 0 and 1
              - mean_capacity_factor between 0 and 1.25
              - annual_cost_usd >= 0
              - is_feasible = (infeasible_reason is null)
    columns:
      - name: site_id
        data_type: varchar
        description: Your own id, or the technology followed by the station, the zone or the coordinates.
      - {name: technology, data_type: varchar, description: "The technology, as named in the study or the site list."}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
      - {name: depth_m, data_type: double, description: "Positive down, from the nearest bathymetry cell."}
      - name: distance_to_shore_km
        data_type: double
        description: Great-circle distance to the nearest point of the coastline.
      - {name: rated_mw, data_type: double, description: Rated power of one unit.}
      - {name: max_units, data_type: integer, description: The most units that the site can hold; NULL for no cap.}
      - {name: coverage, data_type: double, description: Share of its source's span for which the site has values.}
      - name: mean_capacity_factor
        data_type: double
        description: Net, over all the time that has values, held-out days included.
      - name: annual_cost_usd
        data_type: double
        description: Yearly cost of one unit, with capital charge, operation and export.
      - {name: lcoe_usd_per_mwh, data_type: double, description: Annual cost / (8766 h x mean MW).}
      - {name: is_feasible, data_type: boolean, description: Whether scenarios and frontiers may use the site.}
      - {name: infeasible_reason, data_type: varchar, description: The first rule that the site fails.}
      - {name: source, data_type: varchar, description: The source of its series.}
      - {name: is_simulated, data_type: boolean, description: Whether that source is simulated.}
      - {name: zone, data_type: varchar, description: "By the site list, else by the study's polygons; NULL outside them."}
      - {name: area_km2, data_type: double, description: "The area that it stands for, less any part that is ruled out; NULL if that is not known."}
      - {name: weather_distance_km, data_type: double, description: "For a zone that is a site, from its middle to the point of its weather; 0 if it has points inside it."}
      - {name: shared_ground, data_type: varchar, description: "The plot that it shares with other technologies; NULL if it competes with none."}
      - {name: ground_units, data_type: double, description: "How many of its units would fill that plot."}

  - name: capacity_factors
    description: One row per site and time step of its source.
    data_tests:
      - key: {arguments: {columns: [site_id, time]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_capacity_factors
          config: {tags: [reads_every_step]}  # a run tests int_output instead, which is quicker
          arguments:
            conditions:
              - capacity_factor between 0 and 1.25
    columns:
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: time, data_type: timestamp, description: "UTC. A mean whose interval is known stands at the middle of it."}
      - name: capacity_factor
        data_type: double
        description: Net output over rated power; NULL where the source has no value.

  - name: daily_capacity_factors
    description: One row per site and day.
    data_tests:
      - key: {arguments: {columns: [site_id, day]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_daily_capacity_factors
          arguments:
            conditions:
              - capacity_factor between 0 and 1.25
    columns:
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: day, data_type: date, description: "The day, in the study's day_timezone."}
      - name: capacity_factor
        data_type: double
        description: Mean of the day's net capacity factors; NULL if they cover under half of it.

  - name: sources
    description: One row per source of the study.
    data_tests:
      - key: {arguments: {columns: [source]}}
      - bounds:
          name: bounds_sources
          arguments:
            conditions:
              - first_time <= last_time
              - step_s > 0
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: dataset, data_type: varchar, description: Its entry in the catalog.}
      - {name: is_simulated, data_type: boolean, description: Whether the study marks it as simulated.}
      - {name: first_time, data_type: timestamp, description: "Its first time stamp within the period, UTC."}
      - {name: last_time, data_type: timestamp, description: "Its last time stamp within the period, UTC."}
      - {name: step_s, data_type: bigint, description: The longest usual step of its series.}
      - {name: time_stamp, data_type: varchar, description: What a time stamp means.}
      - {name: licence, data_type: varchar, description: Terms of use.}
      - {name: citation, data_type: varchar, description: Whom to credit.}

  - name: export_cables
    description: "One row per point of a technology that has export_cables: the link that costs least with its losses."
    data_tests:
      - key: {arguments: {columns: [site_id, latitude, longitude]}}
      - bounds:
          name: bounds_export_cables
          arguments:
            conditions:
              - circuits >= 1
              - efficiency between 0 and 1
    columns:
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: mode, data_type: varchar, description: AC or DC.}
      - {name: cable, data_type: varchar, description: "Its id in your table, or its row there from 0."}
      - {name: circuits, data_type: integer, description: "Cables, or DC pairs, side by side."}
      - {name: capex_musd, data_type: double, description: "Of the whole link, stations included."}
      - {name: annual_musd, data_type: double, description: Capital charge and operation.}
      - {name: efficiency, data_type: double, description: At half the rating.}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
