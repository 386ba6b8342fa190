"""Stage 3: the land between major roads, each sector of it solved alone."""
