"""Frontiers: where units go, for each limit on cost, with a proven bound."""
