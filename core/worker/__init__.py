"""The process that runs the solver for Blender, and the messages between the two."""
