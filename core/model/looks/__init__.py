"""Looks: the styles, facades, roofs, streets and signs of one part of the world, as data."""
