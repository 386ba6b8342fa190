"""The sky, the air and the lights that Set Up Sun and Camera puts around a city."""
