"""Keeps the artist's notes, locked views and versions, and finds what the mouse points at."""
