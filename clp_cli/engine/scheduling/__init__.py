"""Builds and improves schedules without search trees. Nothing here proves anything."""
