"""The Planned layout (Lyu et al. 2015)."""
