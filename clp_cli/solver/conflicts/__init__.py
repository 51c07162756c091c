"""Explains why a model has no solution."""
