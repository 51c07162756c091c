"""From a model to an integer program. `passes.py` shows the order."""
