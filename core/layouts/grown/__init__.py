"""The Grown layout, in which agents grow a village into a city (Lechner et al. 2003)."""
