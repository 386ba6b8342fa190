"""Simulates what moves in a city for the length of a shot, and gives each thing its keys."""
