"""The questions that a frontier can ask. Each is a package, and the rest of Offing finds it through `registry`.

A question has four parts:

- its keys, a subclass of the study's `Frontier`, with the rules that span them;
- its `Solver`, which turns a `Fleet` and a set of series into plans;
- its `Story`, which tells of the published plans in the terminal and the report;
- its `Export`, which says what of it goes to other tools.

The modules here hold what all questions share. `under_lcoe` holds what firm output and variance share.
"""
