"""From raw cells and one layout to a problem."""
