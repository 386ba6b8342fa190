"""Plane geometry that knows nothing of cities."""
