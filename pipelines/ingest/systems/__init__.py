"""Readers of power systems, and of the storms that threaten them."""
