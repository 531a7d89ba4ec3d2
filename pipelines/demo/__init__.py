"""A simulated coast, for trying Offing without a download."""
