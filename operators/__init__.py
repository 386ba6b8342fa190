"""The operators, which gather their inputs, call the scene layer and report to the artist."""
