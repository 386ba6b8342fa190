"""Trees, lamps, vehicles and fences: their models, and where they stand."""
