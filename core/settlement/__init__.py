"""Where people and jobs are, on a coarse grid, and the towns and zones that follow from it."""
