"""Stage 1: the terrain and its paint, sampled onto grids."""
