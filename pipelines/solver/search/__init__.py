"""Branch and bound over collection centres and whole units. It compares scores without knowing their unit."""
