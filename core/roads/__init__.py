"""The road graph that every layout shares: growth, routing, clean-up, heights and grading."""
