"""Lays the railways, which take their land before any road is generated."""
