"""The Grown layout (Lechner et al. 2003)."""
