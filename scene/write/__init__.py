"""Writes a city's meshes and instances into the scene."""
