"""The built-in materials, as node trees."""
