"""Seeded model generators, and the named sets made from them."""
