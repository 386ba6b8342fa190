"""Shares of land use, met from the city down to its lots (Lyu et al. 2015, section 5)."""
