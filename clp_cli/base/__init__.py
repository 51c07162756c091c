"""What every layer may use: errors, the deadline, limits, and numbers and names as text."""
