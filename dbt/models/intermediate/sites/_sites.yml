models:
  - {name: int_technologies, description: "Each technology's figures: the study's, else its device's."}
  - {name: int_candidates, description: "Each technology at each point of its source, with its series, rating and cap."}
  - {name: int_cable_choices, description: The best of a user's export cables for each point.}
  - {name: int_point_costs, description: The yearly cost of one unit at each point.}
  - {name: int_point_rules, description: "Why a point is ruled out by its place, if it is."}
  - {name: int_points, description: "The points behind each site, with their efficiencies."}
  - {name: int_sites, description: "Each site, which is one point or a cell of several."}
  - {name: int_feasibility, description: "The first rule that each site fails, if any."}
  - {name: int_feasible_sites, description: The sites that scenarios and frontiers may use.}
