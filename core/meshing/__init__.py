"""Turns a solved city into meshes and instances."""
