"""The preview of an import: what was understood of a file, and the means to correct it."""
