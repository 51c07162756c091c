"""Scheduling mode: the part of the procedure that differs when there are activities."""

from clp_cli.procedure.scheduling.mode import load

__all__ = ["load"]
