"""Divides blocks into lots. Those that are then put to a use become parcels."""
