"""Runs the stages from districts to buildings on the land that changed, and joins the results."""
