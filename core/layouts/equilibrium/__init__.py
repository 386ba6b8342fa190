"""The Equilibrium layout, called Painted in the panel (Vanegas et al. 2009)."""
