"""Makes the plan of a real place from the shapes and tags of a map. It knows no heights."""
