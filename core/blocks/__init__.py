"""Finds the blocks: the land that roads and water leave over."""
