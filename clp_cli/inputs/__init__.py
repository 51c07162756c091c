"""Data sets and statements in, a model out. Each part remembers where it came from."""
