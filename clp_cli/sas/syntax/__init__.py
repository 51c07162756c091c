"""SAS text in pieces: statements, tokens and name lists, with where each came from."""
