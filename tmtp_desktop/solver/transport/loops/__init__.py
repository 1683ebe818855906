"""The open loops: finding them, and shifting goods along them."""
