"""One PROC CLP run, in either mode, and the options that act on its answer."""
