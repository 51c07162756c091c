"""What a run tells its user: the log, progress, data sets on standard output, the status line."""
