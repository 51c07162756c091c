"""Ways to look for solutions."""
