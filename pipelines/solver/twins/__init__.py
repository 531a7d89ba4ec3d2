"""The same problems in Pyomo: the oracle of the tests, and what other solvers are given."""
