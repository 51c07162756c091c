"""Several workers, each in a process of its own. The calling process is the first, the leader."""
