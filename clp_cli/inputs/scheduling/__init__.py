"""ACTDATA, RESDATA and the four scheduling statements, read into a project."""
