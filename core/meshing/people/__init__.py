"""The built-in people: their bodies, their clothes and their poses."""
