"""Reads elevation files, and makes the vertices of a terrain from them."""
