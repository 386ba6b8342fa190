"""Puts buildings on lots, sized for the people and jobs that they hold."""
