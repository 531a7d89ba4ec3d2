"""The siting solver, on plain arrays."""
