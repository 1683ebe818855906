"""The problem as a spreadsheet: its tables, its plans and the commands that edit them."""
