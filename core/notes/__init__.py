"""Lays the artist's notes on roads over a solved city, so that they can be taken back exactly."""
