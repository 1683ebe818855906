"""Lists of places, their roads, and times that follow them. `part` is the front door."""
