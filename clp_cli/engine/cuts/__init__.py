"""Inequalities that cut off the LP's point and no solution. Each is derived in exact integers."""
