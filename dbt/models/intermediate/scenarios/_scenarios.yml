models:
  - {name: int_stepped_output, description: Feasible sites' output at the step of each real scenario set.}
  - {name: int_observed_steps, description: "The steps of each real scenario set, kept or dropped."}
  - {name: int_daily_scenarios, description: The real scenario sets of whole days.}
  - {name: int_stepped_scenarios, description: The real scenario sets of shorter steps.}
  - {name: int_step_spans, description: How each feasible site is put on the step of each real scenario set.}
  - {name: int_resampled_output, description: The output of the sites whose own step is another.}
  - {name: int_set_digests, description: A digest of each real set's values.}
