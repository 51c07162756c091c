"""The procedures that a program can run."""
