"""Divides blocks into parcels, which are called lots until they are built on."""
