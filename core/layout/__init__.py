"""Stage 2: where people and jobs are, and the major roads that serve them."""
