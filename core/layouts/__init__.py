"""The three ways to place people, jobs and major roads, behind one interface."""
