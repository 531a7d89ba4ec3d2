models:
  - name: int_case_points
    description: "One row per case and point, with its main figures and its counterpart in the base."
  - name: int_case_builds
    description: "One row per plan of a case and site, technology, store or backup plant in it."
  - name: int_case_prices
    description: "One row per plan of a case and case whose prices it is put to."
  - name: int_case_outcomes
    description: "One row per plan of a case and case that may come true."
