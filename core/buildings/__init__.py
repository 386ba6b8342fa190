"""Stage 6: buildings sized for the people and jobs that they hold."""
