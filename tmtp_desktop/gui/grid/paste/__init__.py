"""Cells to and from the clipboard. Import it late: it brings the table readers."""
