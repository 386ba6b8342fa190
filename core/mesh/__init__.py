"""Stage 7: the city as tiles of mesh."""
