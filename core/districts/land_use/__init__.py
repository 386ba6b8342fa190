"""Shares of land use for districts, neighbourhoods and blocks (Lyu et al. 2015, section 5)."""
