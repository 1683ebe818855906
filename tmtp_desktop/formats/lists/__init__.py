"""Lists with a row for each line: places, and amounts."""
