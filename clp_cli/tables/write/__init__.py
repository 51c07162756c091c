"""Data sets to files. `formats.file_sink` is the way in."""
