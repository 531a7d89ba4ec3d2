"""Frontiers: where units go, for each limit on cost, with a proven bound."""

WORKERS_MODULES = ("pipelines.study", "pipelines.optimize.jobs")  # what a worker imports ahead of its jobs
