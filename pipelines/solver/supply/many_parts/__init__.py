"""A supply with any parts. No rule dispatches those best, so all its steps make one linear program."""
