"""PROC CLP's statement language: text in, parts of a model out."""
