"""Finds a C compiler for the engine at install time. None of this is installed."""
