"""Reads OpenStreetMap's files, and downloads them."""
