"""Building the marts of all current results, and publishing them as the warehouse."""
