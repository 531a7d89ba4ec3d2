"""The objectives under a limit on LCOE, and how the relaxation of each is solved."""
