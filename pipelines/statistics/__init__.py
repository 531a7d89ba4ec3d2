"""Figures of a series and their errors, on plain arrays. Nothing here solves anything."""
