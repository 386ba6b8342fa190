"""Imports into the scene, and exports out of it."""
