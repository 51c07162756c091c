"""PROC SQL. Queries are translated for SQLite, which never sees a program's own text."""
