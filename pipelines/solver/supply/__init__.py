"""The least annual cost of meeting a share of a demand, with stores, backup plant and a market."""
