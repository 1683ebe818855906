"""Lists of places, and a problem file's record of its roads. `loading` is the front door."""
