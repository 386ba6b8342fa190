"""The city's own ground, and the part of the artist's terrain that it replaces."""
