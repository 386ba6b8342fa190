"""The shapes of railways: their tracks, their beds and bridges, and what stands beside them."""
