"""The built-in vehicles of the road, the rails and the water: which there are, and their meshes."""
