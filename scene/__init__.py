"""Reads terrains, paint and curves from Blender, and writes cities into it."""
