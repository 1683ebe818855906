"""One table on the screen: its Qt model, its geometry, its painting and its keys."""
