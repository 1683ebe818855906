"""Cells on the clipboard, and what they are meant to be."""
