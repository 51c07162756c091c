"""The expressions of the DATA step and of WHERE, parsed into closures."""
