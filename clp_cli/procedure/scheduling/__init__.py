"""Scheduling mode: the part of the procedure that differs when there are activities."""
