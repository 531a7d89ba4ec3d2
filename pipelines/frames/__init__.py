"""Solving a frontier on data frames in memory, through a study's own readers, dbt models and solvers."""
