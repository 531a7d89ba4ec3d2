"""Solving a frontier on data frames in memory, through the same checks and solver as a study's."""
