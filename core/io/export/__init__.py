"""Writes a city's plan as GeoJSON, OpenStreetMap XML and images."""
