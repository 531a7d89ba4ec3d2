models:
  - {name: int_stepped_output, description: Feasible sites' output at the step of each real scenario set.}
  - {name: int_observed_steps, description: "The steps of each real scenario set, kept or dropped."}
  - {name: int_daily_scenarios, description: The real scenario sets of whole days.}
  - {name: int_stepped_scenarios, description: The real scenario sets of shorter steps.}
