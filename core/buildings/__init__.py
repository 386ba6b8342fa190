"""Buildings sized for the people and jobs that they hold."""
