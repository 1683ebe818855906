"""Raw cells, from text, workbooks and the clipboard."""
