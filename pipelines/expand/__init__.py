"""Least-cost expansion of a power system: its cases, what a plan is worth to it, and hurricanes."""
