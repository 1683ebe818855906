"""The search for a timetable whose trips have one stop, and its proofs. Start at `solve`."""
