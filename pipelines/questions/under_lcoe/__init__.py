"""What the questions share that trade a figure of output against a limit on LCOE: firm output and variance."""
