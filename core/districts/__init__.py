"""Stage 3: the land between major roads, each piece solved alone."""
