"""Finds the schedule in a model, and what that makes possible: bounds, heuristics, a horizon."""
