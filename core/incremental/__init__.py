"""What an edit has changed, and what stands through it."""
