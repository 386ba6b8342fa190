"""The meshes of buildings: their styles, walls, roofs and trim."""
