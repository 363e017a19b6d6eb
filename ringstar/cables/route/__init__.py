"""The least-regret route within a budget."""
