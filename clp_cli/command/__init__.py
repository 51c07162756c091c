"""The parts of the command line: its flags, their two parsers, and the handling of signals."""
