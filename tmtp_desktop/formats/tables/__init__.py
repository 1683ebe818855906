"""Finding a problem among raw cells, and reading it."""
