"""The problem, its exact numbers and the edits that change it."""
