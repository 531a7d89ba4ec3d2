"""Turbines as their makers and tools describe them."""
