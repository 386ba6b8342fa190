"""Indicators, measured on the buildings' real shapes and on the terrain."""
