"""The hot loops of reading a large model. What its words mean is left to the caller."""
