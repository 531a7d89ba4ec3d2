models:
  - name: int_generated_years
    description: The generated sets as the lake has them, so that the warehouse needs no other file.
    data_tests:
      - bounds: {arguments: {conditions: ["list_min(millionths) >= 0", "list_max(millionths) <= 1.25e6"]}}
  - {name: int_generated_scenarios, description: The generated sets with a row for each site and day.}
  - {name: int_generated_wake_scenarios, description: The same for each tranche after the first.}
