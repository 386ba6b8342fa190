"""Blender's side of the solver and the file reader, with their log and their folder."""
