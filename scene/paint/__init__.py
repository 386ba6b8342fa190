"""The paint layers of a terrain, and the brushes that change them."""
