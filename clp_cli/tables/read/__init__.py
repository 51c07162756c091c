"""Files to tables. `formats.read_table` is the way in."""
