"""Files in and out. It runs in Blender's process, and so uses no solver library."""
