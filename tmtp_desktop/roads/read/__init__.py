"""Roads files in, a `Network` out. `files` is the front door."""
