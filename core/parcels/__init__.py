"""Stage 5: blocks divided into parcels."""
