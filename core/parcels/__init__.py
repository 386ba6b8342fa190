"""Blocks divided into parcels."""
