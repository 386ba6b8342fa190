"""Export for game engines: plain meshes with image textures, by tile and level of detail."""
