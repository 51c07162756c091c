"""Searches a program: the strategies, what they share, and whose turn it is."""
