"""The city's own ground, and the part of the artist's terrain that it replaces.

`cut` picks the terrain's faces to hide, and `cut_proxy` lets Blender find them again. `patch` says
where the cut is needed, and divides that area into tiles. `cover` says what lies on the land in
plan. From those, `tile_surface` makes one tile's triangles by way of `triangulation`. Last,
`ground`, `decks` and `draping` turn the triangles into faces.
"""
