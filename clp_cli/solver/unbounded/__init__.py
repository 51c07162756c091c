"""Models in which some variable has no bound."""
