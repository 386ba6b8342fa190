"""Lays out the buildings of each kind of site, in the frame of that site."""
