"""Finds permutations of the variables that leave a program as it is."""
