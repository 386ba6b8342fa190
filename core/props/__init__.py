"""Stage 8: trees, lamps and vehicles, as models and the points at which they stand."""
