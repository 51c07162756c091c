"""Scheduling mode's data: a project, a schedule for it, and the exact check."""
