"""Squares, landmarks and campuses: where they go, and what stands on them in plan."""
