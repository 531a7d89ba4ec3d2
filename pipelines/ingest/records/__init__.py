"""Records of what exists: metered production, demand, plants, streamflow and rain."""
