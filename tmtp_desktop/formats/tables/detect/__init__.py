"""From raw cells to a layout."""
