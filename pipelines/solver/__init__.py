"""The siting solver. It works on plain arrays, and knows nothing of the lake, dbt or the study.

A plan says how many units stand at each site. The solver finds the plan that is best by some `objective` under a limit,
and proves how near to the best it is. The model is that of de Faria, de Queiroz and DeCarolis (Energy, 2023), which
`twins` states equation by equation.

Start with `problem`, the data, and `frontier`, the entry point. `search` is the branch and bound. It asks a relaxation
of one of the `measures`, which are CVaR and variance, or of `supply`, which meets a demand and has its own entry point,
`supply.shares`. `critical_line` stands apart: it gives the exact mean-variance frontier of shares.
"""
