"""Materials, light and the camera."""
