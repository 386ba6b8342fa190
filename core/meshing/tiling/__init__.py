"""Divides the meshing into tiles, and makes only those whose inputs have changed."""
