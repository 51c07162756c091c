"""An open command-line replacement for SAS's PROC CLP."""

__version__ = "0.1.0"
