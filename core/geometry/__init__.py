"""Plane geometry, rasters and keyed random numbers, none of which knows about cities."""
