"""The least annual cost of meeting a share of a demand, with one store."""
