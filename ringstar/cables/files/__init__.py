"""Cable networks as JSON and as tables."""
