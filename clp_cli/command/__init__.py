"""The command: its flags, their parser, signals and the exit code."""
