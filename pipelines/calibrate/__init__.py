"""Fitting a region's power curve, and if need be its map of capacity, to metered production.

The model is that of Bitetti, "Modelling wind power production using climate reanalysis" (master's thesis, Polytechnic
University of Turin, 2018), to which the numbers of equations and sections in this package refer. A region's output is
one power curve applied to the wind of each cell, weighted by the map: each cell's share of the installed capacity.
Names that end in `_pu` are per unit, as shares of that capacity.
"""
