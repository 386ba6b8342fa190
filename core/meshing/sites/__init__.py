"""Makes the monuments and the grounds of sites, and town walls."""
