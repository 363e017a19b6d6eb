"""Design ring-star networks that keep working when a hub fails."""
