models:
  - name: int_tranches
    description: A site with wakes is filled in tranches. Each holds the next few units, up to the site's cap.
  - name: int_wake_output
    description: What one more unit adds to a site's output at each step, in each tranche after the first.
  - name: int_wake_shares
    description: The same as a share of a lone unit's output, over each step of a real scenario set.
  - {name: int_wake_scenarios, description: The real scenario sets of each tranche after the first.}
  - name: int_wake_curves
    description: That share on history's days, by a lone unit's output. Generated days have no wind speeds, and take it.
