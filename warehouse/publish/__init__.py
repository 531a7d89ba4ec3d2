"""The published warehouse, and the history of its results."""
