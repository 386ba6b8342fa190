"""Reads the artist's curves, regions, edits and settings into a design."""
