"""File formats. Files are read in a process of their own, and written in Blender's."""
