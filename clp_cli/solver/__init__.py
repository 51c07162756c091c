"""From a model to its solutions. `solver.run.solve` is the way in."""
