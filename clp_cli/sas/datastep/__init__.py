"""The DATA step: parsed once into closures over its program data vector, then run."""
