"""The study file and the data catalog: their schemas, and the checks that need no data."""
