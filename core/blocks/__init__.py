"""Stage 4: the land that roads and water leave over."""
