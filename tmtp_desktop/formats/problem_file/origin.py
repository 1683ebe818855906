"""The field `origin` of a problem file."""

import json
from typing import Any

from tmtp_desktop.model.origin import Origin

_LARGEST = 1e18
_MOST_CHARACTERS = 4_000_000  # every release refuses a file with a value much longer


def origin_to_json(origin: Origin) -> dict[str, Any]:
    fields = vars(origin)
    return fields if len(json.dumps(fields)) < _MOST_CHARACTERS else fields | {"lines": []}


def origin_from_json(value: object) -> Origin | None:
    """None if it names no file. What the file held is forgotten if it is not all there."""
    match value:
        case {
            "path": str(path),
            "choices": dict(choices),
            "headings": dict(headings),
            "given": dict(given),
            "lines": [dict(), dict()] | [] as lines,
            "scale": int() | float() as scale,
            "shift": int() | float() as shift,
        } if 0 < scale < _LARGEST and abs(shift) < _LARGEST:
            return Origin(path, choices, headings, given, lines, scale, shift)
        case {"path": str(path), "choices": dict(choices), "headings": dict(headings)}:
            return Origin(path, choices, headings)
    return None
