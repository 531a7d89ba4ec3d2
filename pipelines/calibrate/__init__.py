"""Regional wind power curves, and maps of capacity, from real production (Bitetti 2018)."""
