"""The land that roads and water leave over."""
