"""Forecasts of weekly inflow at hydro plants."""
