"""What a run can do besides finding solutions: explain, verify, list slacks and export."""
