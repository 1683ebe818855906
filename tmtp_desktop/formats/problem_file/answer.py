"""The field `answer` of a problem file, with one shipment or trip to a line."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from tmtp_desktop.model.limits import MAX_QUANTITY
from tmtp_desktop.model.saved_answer import Findings, SavedAnswer, SavedLoad
from tmtp_desktop.solver.solution import CHOSEN_STARTS

# Exact times are written as text, because 5/3 is no JSON number.
_FRACTION = re.compile(r"\d{1,400}(/[1-9]\d{0,400})?")


def answer_pieces(answer: SavedAnswer) -> Iterator[str]:
    fields: dict[str, Any] = {"start": answer.start, "fewest_trips": answer.fewest_trips or None}
    fields |= {"deadline": answer.deadline, "search": answer.findings and answer.findings._asdict()}
    encode = json.JSONEncoder(ensure_ascii=False, default=str).encode
    yield ",".join(f'\n  "{key}": {encode(it)}' for key, it in fields.items() if it is not None)
    if answer.loads is not None:
        yield ',\n  "plan": ['
        for index, load in enumerate(answer.loads):
            given = {key: value for key, value in load._asdict().items() if value is not None}
            yield f"{',' if index else ''}\n   {encode(given)}"
        yield "\n  ]"


def answer_from_json(fields: Any) -> SavedAnswer | None:
    """None if the value is no answer. The problem then opens without one."""
    try:
        plan, search = fields.get("plan"), fields.get("search")
        return SavedAnswer(
            None if plan is None else tuple(map(_load, plan)),
            _fraction(fields.get("deadline")),
            fields.get("fewest_trips") is True,
            CHOSEN_STARTS[CHOSEN_STARTS.index(fields["start"])],
            None if search is None else _findings(**search),
        )
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        return None


def _load(fields: dict[str, Any]) -> SavedLoad:
    match load := SavedLoad(**fields):
        case (
            str(),
            str(),
            int() | float(),
            int() | None,
            int() | float() | None,
            int() | float() | None,
        ):
            if 0 < load.amount <= MAX_QUANTITY and 0 <= (load.vehicle or 0) <= MAX_QUANTITY:
                return load
    raise ValueError(load)


def _findings(bound: Any, proven: Any, carried: Any, is_fairest: Any, fingerprint: Any) -> Findings:
    """They are believed only if their fingerprint fits, so they need no other check."""
    carried = None if carried is None else tuple((int(i), int(j), int(n)) for i, j, n in carried)
    return Findings(
        _fraction(bound), tuple(map(str, proven)), carried, is_fairest is True, str(fingerprint)
    )


def _fraction(text: Any) -> Fraction | None:
    if text is not None and not _FRACTION.fullmatch(str(text)):
        raise ValueError(text)
    return None if text is None else Fraction(str(text))
