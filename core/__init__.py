"""The solver, which turns a design into a city and its meshes. It never imports bpy."""
