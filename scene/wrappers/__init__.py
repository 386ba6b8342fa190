"""Thin wrappers around Blender's API, which know nothing about cities."""
