"""The solver. Never imports bpy; only its sub-packages import numba, scipy or shapely."""
