"""The constraints that the engine can propagate and explain."""
