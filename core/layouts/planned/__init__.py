"""The Planned layout, which works down from a master plan (Lyu et al. 2015)."""
