"""Records of what exists: metered production, plants, streamflow and rain."""
