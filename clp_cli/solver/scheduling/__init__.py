"""Solves projects, and puts resources on the engine."""
