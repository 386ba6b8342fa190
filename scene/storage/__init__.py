"""What a .blend keeps for a terrain: its solved city, its place types and its targets."""
