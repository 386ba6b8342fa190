"""Makes a city of a map, and fits what is painted together with it."""
