"""The records that describe a design, a city and its meshes, and how they are stored.

Blender loads this package too, so it needs only numpy.
"""
