"""Projects for scheduling mode: their files, generators, a peer and the race."""
