"""Measurements of `clp` beside other solvers. Run `python -m benchmarks --help`."""
