"""An interior point method for linear programs over a long record, in which each step touches only the next."""
