"""The land and the sea beyond the terrain, as far as the horizon. It needs only numpy."""
