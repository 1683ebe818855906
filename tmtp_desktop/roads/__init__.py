"""Travel times from a roads file. `service` is the front door.

A *way* is a line as the file has it. A *road* is the part of a way between two junctions. All roads
are laid end to end, so that one number, a *position* in metres, names any point on any of them.
"""
