"""Measures a solved city: its indicators of sun, views and density, and its maps."""
