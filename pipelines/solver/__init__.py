"""The siting solver. It works on plain arrays, and knows nothing of the lake, dbt or the study.

A plan says how many units stand at each site. The solver finds the plan with the most CVaR, or the least variance,
under a limit on LCOE, and proves how near to the best it is. The model is that of de Faria, de Queiroz and DeCarolis
(Energy, 2023), which `reference` states equation by equation.

To read it, start with `problem`, the data, and `frontier`, the entry point. `search` is a branch and bound whose
`nodes` are sets of `discs`, the areas that one collection centre can serve. `node_solver` bounds a node by solving a
`relaxation` over its `region`, which keeps any `rows`, such as those of `limits`. It then has `rounding` make whole
units of that, or `branching` split the node.

The measures are `cvar_cuts` (on `cuts` and their `master`), `variance`, and `shortfall`. The last meets a `demand` by
its `dispatch`, and has its own entry point, `shares`.

The rest stand apart. `critical_line` gives the exact mean-variance frontier of shares, and `timeline` turns steps into
windows. `bands` gives the sampling error of a plan's CVaR, and `cross_validation` what to expect of it on other years.
"""
