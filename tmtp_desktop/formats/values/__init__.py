"""Single values as text: numbers, times and names, read and written."""
