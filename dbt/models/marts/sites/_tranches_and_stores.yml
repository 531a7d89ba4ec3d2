models:
  - name: site_tranches
    description: "One row per tranche of a feasible site with wakes. A site's units fill its tranches in order."
    data_tests:
      - key: {arguments: {columns: [site_id, tranche]}}
      - bounds:
          name: bounds_site_tranches
          arguments:
            conditions:
              - units_before >= 0
              - units > 0
    columns:
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: tranche, data_type: integer, description: "From 0, which is the site's first unit and has the output in capacity_factors."}
      - {name: units_before, data_type: integer, description: "Units in the site's earlier tranches."}
      - {name: units, data_type: integer, description: "Units in this one; NULL for the last, which ends at the site's cap."}

  - name: stores
    description: "One row per built-in store, with the figures that the study uses; several if its frontiers differ."
    data_tests:
      - key: {arguments: {columns: [device, annual_cost_usd_per_mw, annual_cost_usd_per_mwh, annual_cost_usd_per_charge_mw, efficiency, discharge_efficiency]}}
      - bounds:
          name: bounds_stores
          arguments:
            conditions:
              - efficiency > 0 and efficiency <= 1
    columns:
      - {name: device, data_type: varchar, description: "Its name, for a frontier's storage."}
      - {name: annual_cost_usd_per_mw, data_type: double, description: "Yearly cost of a MW of rating."}
      - {name: annual_cost_usd_per_mwh, data_type: double, description: "Yearly cost of a MWh of size."}
      - {name: efficiency, data_type: double, description: "The share of what it draws that it stores."}
      - {name: dollar_year, data_type: integer, description: "The year of those dollars."}
      - {name: annual_cost_usd_per_charge_mw, data_type: double, description: "Yearly cost of a MW of charging; 0 if that shares the other rating."}
      - {name: discharge_efficiency, data_type: double, description: "The share of what leaves it that it delivers."}

  - name: frontier_stores
    description: "One row per frontier and store: the figures that its plans use."
    data_tests:
      - key: {name: key_frontier_stores, arguments: {columns: [frontier, part]}}
      - bounds:
          name: bounds_frontier_stores
          arguments:
            conditions:
              - efficiency > 0 and efficiency <= 1
              - annual_cost_usd_per_mw >= 0 and annual_cost_usd_per_mwh >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: device, data_type: varchar, description: "The built-in store that it starts from; NULL for one of the study's own."}
      - {name: annual_cost_usd_per_mw, data_type: double, description: "Yearly cost of a MW of rating."}
      - {name: annual_cost_usd_per_mwh, data_type: double, description: "Yearly cost of a MWh of size."}
      - {name: efficiency, data_type: double, description: "The share of what it draws that it stores."}
      - {name: dollar_year, data_type: integer, description: "The year of its capital costs; NULL for the study's own, without a dollar_year."}
      - {name: part, data_type: varchar, description: "The store or backup plant, by its name or its device."}
      - {name: part_number, data_type: integer, description: "Its place among the frontier's parts, from 0, the stores first."}
      - {name: annual_cost_usd_per_charge_mw, data_type: double, description: "Yearly cost of a MW of charging; NULL if that shares the other rating."}
      - {name: discharge_efficiency, data_type: double, description: "The share of what leaves it that it delivers."}
      - {name: loss_per_hour, data_type: double, description: "The share of its level that leaks away in an hour."}
      - {name: cyclic, data_type: boolean, description: "Whether it ends the record as it began it."}

  - name: frontier_backups
    description: "One row per frontier and backup plant: the figures that its plans use."
    data_tests:
      - key: {name: key_frontier_backups, arguments: {columns: [frontier, part]}}
      - bounds:
          name: bounds_frontier_backups
          arguments:
            conditions:
              - annual_cost_usd_per_mw >= 0 and usd_per_mwh >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: part, data_type: varchar, description: "The store or backup plant, by its name or its device."}
      - {name: part_number, data_type: integer, description: "Its place among the frontier's parts, from 0, the stores first."}
      - {name: device, data_type: varchar, description: "The built-in plant that it starts from; NULL for one of the study's own."}
      - {name: annual_cost_usd_per_mw, data_type: double, description: "Yearly cost of a MW of rating."}
      - {name: usd_per_mwh, data_type: double, description: "The cost of running it, with its fuel."}
      - {name: co2_t_per_mwh, data_type: double, description: "Its emissions; NULL if they are not stated."}
      - {name: dollar_year, data_type: integer, description: "The year of its costs; NULL for the study's own, without a dollar_year."}
