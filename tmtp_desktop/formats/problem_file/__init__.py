"""The `.tmtp` file."""
