"""What carries over from one city to the next: locks, and all that an edit leaves alone."""
