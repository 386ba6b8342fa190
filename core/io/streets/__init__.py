"""Reads real streets, and lays them on a terrain."""
