"""Whole SAS programs: the macro processor, the DATA step, libraries and a few procedures."""
