sources:
  - name: lake
    tables:
      - name: cases
        description: "The cases of what_if, and the base."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: case_number, data_type: integer}
          - {name: what_if, data_type: varchar}
          - {name: changes, data_type: varchar}
          - {name: has_run, data_type: boolean}
          - {name: error, data_type: varchar}
      - name: case_changes
        description: "The keys that each case changes."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: key, data_type: varchar}
          - {name: value, data_type: varchar}
      - name: case_notes
        description: "The warnings of each case."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: code, data_type: varchar}
          - {name: message, data_type: varchar}
          - {name: subject, data_type: varchar}
      - name: case_conditions
        description: "For each case and frontier, a digest of all but its fixed costs. `sense` is 1 if more of its objective is better, and else -1."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: conditions, data_type: varchar}
          - {name: sense, data_type: integer}
          - {name: technologies, data_type: "varchar[]"}
      - name: case_trials
        description: "What a case's plan delivers under other conditions than its own."
        columns:
          - {name: frontier, data_type: varchar}
          - {name: conditions, data_type: varchar}
          - {name: plan_case, data_type: varchar}
          - {name: plan_run_id, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: share_met_target, data_type: double}
          - {name: is_allowed, data_type: boolean}
          - {name: mean_mw, data_type: double}
          - {name: objective_mw, data_type: double}
          - {name: share_met, data_type: double}
          - {name: running_cost_usd, data_type: double}
          - {name: misses_share, data_type: boolean}
      - name: case_study
        description: "The table study of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: is_simulated, data_type: boolean}
      - name: case_sites
        description: "The table sites of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: site_id, data_type: varchar}
          - {name: technology, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
          - {name: rated_mw, data_type: double}
          - {name: annual_cost_usd, data_type: double}
          - {name: is_feasible, data_type: boolean}
      - name: case_frontiers
        description: "The table frontiers of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: scenario_set, data_type: varchar}
          - {name: risk, data_type: varchar}
          - {name: tail, data_type: varchar}
          - {name: settings, data_type: varchar}
          - {name: one_hub, data_type: boolean}
      - name: case_frontier_points
        description: "The table frontier_points of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: label, data_type: varchar}
          - {name: lcoe_limit_usd_per_mwh, data_type: double}
          - {name: lcoe_usd_per_mwh, data_type: double}
          - {name: capacity_mw, data_type: double}
          - {name: mean_mw, data_type: double}
          - {name: cvar_mw, data_type: double}
          - {name: gap, data_type: double}
          - {name: objective_mw, data_type: double}
          - {name: annual_cost_usd, data_type: double}
          - {name: share_met_target, data_type: double}
          - {name: share_met, data_type: double}
      - name: case_frontier_allocations
        description: "The table frontier_allocations of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: site_id, data_type: varchar}
          - {name: units, data_type: integer}
          - {name: capacity_mw, data_type: double}
      - name: case_frontier_costs
        description: "The table frontier_costs of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: running_cost_usd, data_type: double}
      - name: case_frontier_supply
        description: "The table frontier_supply of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: scenario_set, data_type: varchar}
          - {name: cost_usd_per_mwh_served, data_type: double}
      - name: case_frontier_parts
        description: "The table frontier_parts of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: part, data_type: varchar}
          - {name: kind, data_type: varchar}
          - {name: mw, data_type: double}
          - {name: mwh, data_type: double}
          - {name: charge_mw, data_type: double}
      - name: case_frontier_stores
        description: "The table frontier_stores of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: part, data_type: varchar}
          - {name: annual_cost_usd_per_mw, data_type: double}
          - {name: annual_cost_usd_per_mwh, data_type: double}
          - {name: annual_cost_usd_per_charge_mw, data_type: double}
      - name: case_frontier_backups
        description: "The table frontier_backups of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: part, data_type: varchar}
          - {name: annual_cost_usd_per_mw, data_type: double}
      - name: case_frontier_centres
        description: "The table frontier_centres of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: point, data_type: integer}
          - {name: site_id, data_type: varchar}
      - name: case_link_sites
        description: "The table link_sites of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: frontier, data_type: varchar}
          - {name: site_id, data_type: varchar}
          - {name: link_cost_usd, data_type: double}
          - {name: replaced_cost_usd, data_type: double}
      - name: case_expansion_cases
        description: "The table expansion_cases of each case. It has more columns than are read here."
        columns:
          - {name: case_name, data_type: varchar}
          - {name: expansion, data_type: varchar}
          - {name: present_cost_usd, data_type: double}
