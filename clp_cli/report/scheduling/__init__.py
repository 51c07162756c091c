"""Scheduling mode's data sets and Gantt charts."""
