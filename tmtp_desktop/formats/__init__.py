"""Files and the clipboard: problems in, problems and reports out."""
