"""What typing, pasting and the menus do to a problem, apart from any widget."""
