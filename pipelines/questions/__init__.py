"""The questions that a frontier can ask."""
