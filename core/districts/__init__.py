"""The land between major roads, and the streets that are grown in it."""
