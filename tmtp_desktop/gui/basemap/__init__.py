"""What every map has: the roads, the coast and the settlements, on a canvas to pan and zoom."""
