"""Inverse design (Vanegas et al. 2012, sections 3 and 4)."""
