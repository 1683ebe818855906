"""The actions of the Edit, Problem and View menus."""
