"""What stands at the water's edge and lies in the water beside it."""
