models:
  - name: link_sites
    description: "One row per frontier with a link and site that it may use: what the link costs from there, and what it saves."
    data_tests:
      - key: {arguments: {columns: [frontier, site_id]}}
      - bounds:
          name: bounds_link_sites
          arguments:
            conditions:
              - link_cost_usd >= 0 and replaced_cost_usd >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: link_cost_usd, data_type: double, description: "The link's yearly cost with its hub here; NULL if no cable reaches the shore."}
      - {name: replaced_cost_usd, data_type: double, description: "The part of a unit's annual_cost_usd that is for its own export, and that the link replaces."}
      - {name: mode, data_type: varchar, description: "AC or DC, where the link is costed from tables of cables."}
      - {name: cable, data_type: varchar, description: "The cable's id, or its row from 0."}
      - {name: circuits, data_type: integer, description: How many circuits carry the link's rating.}
      - {name: capex_musd, data_type: double, description: "The link's capital cost, in millions of dollars."}
      - {name: efficiency, data_type: double, description: "The cable's, at half load. It weighs in the choice of the cable; output has each device's own loss instead."}
