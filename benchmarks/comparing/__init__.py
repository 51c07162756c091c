"""Compares this checkout with an earlier revision of clp."""
