models:
  - name: int_tranches
    description: A site with wakes is filled in tranches. Each holds the next few units, up to the site's cap.
  - name: int_wake_output
    description: What one more unit adds to a site's output at each step, in each tranche after the first.
  - {name: int_wake_points, description: "A lone unit's output at each point with wakes, and its bins of speed or output."}
  - {name: int_wake_scenarios, description: The real scenario sets of each tranche after the first.}
  - name: int_wake_curves
    description: Each tranche's share of a lone unit's output on history's days, by that output. Generated days have no wind speeds, and take it.
