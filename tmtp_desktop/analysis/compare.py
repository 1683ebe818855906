"""What differs between two answers. Lines are matched by name, so their order does not count."""

from fractions import Fraction
from typing import Any, NamedTuple

from tmtp_desktop.analysis.differences import Pairing, differences
from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.model.decimals import exact, plain, significant
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, listed, number, trimmed
from tmtp_desktop.solver.solution import Receipt, Solution

_NOTHING = Receipt(0, None)


class DestinationDifference(NamedTuple):
    name: str
    before: Receipt
    after: Receipt

    @property
    def gains(self) -> bool:
        """Whether it gets more, or else the same sooner."""
        before, after = ((each.receives, -(each.arrives or 0)) for each in self[1:3])
        return after > before


class ShipmentDifference(NamedTuple):
    source: str
    destination: str
    before: float
    after: float


class Comparison(NamedTuple):
    """Only what differs is listed, and every time is in the unit of `after`.

    `summary` tells it all in a few sentences, and `edits` tell how the problems differ.
    `destinations` has the worst loss first, and `shipments` the largest difference.
    """

    before: Solution
    after: Solution
    summary: list[str]
    edits: list[str]
    destinations: list[DestinationDifference]
    shipments: list[ShipmentDifference]

    def to_dict(self) -> dict[str, Any]:
        """As `tmtp compare --json` prints it."""
        pairing = Pairing(self.before.problem, self.after.problem)
        return {
            "time_unit": self.after.problem.time_unit,
            "before": _measures(self.before, pairing.time_ratio),
            "after": _measures(self.after, Fraction(1)),
            "edits": self.edits,
            "destinations": [
                {"name": name, "before": before._asdict(), "after": after._asdict()}
                for name, before, after in self.destinations
            ],
            "shipments": [each._asdict() for each in self.shipments],
        }


def compare(before: Solution, after: Solution) -> Comparison:
    pairing = Pairing(before.problem, after.problem)
    summary, edits = [_time(before, after, pairing)], list(differences(pairing))
    if before.time is None or after.time is None:  # no plan is not a plan that sends nothing
        return Comparison(before, after, summary, edits, [], [])
    destinations = _destinations(before, after, pairing)
    shipments = _shipments(before, after, pairing)
    summary.append(_total(before, after, pairing))
    for gains, verb in (False, "lose"), (True, "gain"):
        if names := [each.name for each in destinations if each.gains is gains]:
            summary.append(
                f"{listed(names[::-1] if gains else names)} {verb}{'s' * (len(names) == 1)}."
            )
    verb = "changes" if len(shipments) < 2 else "change"
    summary.append(f"{counted(len(shipments), 'shipment') if shipments else 'No shipment'} {verb}.")
    return Comparison(before, after, list(filter(None, summary)), edits, destinations, shipments)


def was(before: Solution, after: Solution) -> str:
    """As in `was 3 h 10 min`. Empty if the time reads the same."""
    old, new = (
        "no plan" if each.time is None else duration(each.time, each.problem.time_unit)
        for each in (before, after)
    )
    return "" if old == new else f"was {old}"


def rise_or_fall(what: str, old: float, new: float, unit: str = "") -> str:
    """As in `the time falls by 1 h (from 9 h to 8 h)`. Empty if they are equal."""
    before, after = (exact(significant(value)) for value in (old, new))
    if before == after:
        return ""
    way, by = "falls" if after < before else "rises", duration(abs(after - before), unit)
    return f"{what} {way} by {by} (from {duration(old, unit)} to {duration(new, unit)})"


def _scaled(value: float | None, ratio: Fraction) -> float | None:
    return value if value is None or ratio == 1 else plain(exact(value) * ratio)


def _measures(solution: Solution, time_ratio: Fraction) -> dict[str, Any]:
    total_ratio = time_ratio if solution.problem.costs is None else Fraction(1)
    return {
        "status": solution.status.value,
        "time": _scaled(solution.time, time_ratio),
        "total": _scaled(solution.total, total_ratio),
    }


def _time(before: Solution, after: Solution, pairing: Pairing) -> str:
    old, new, unit = _scaled(before.time, pairing.time_ratio), after.time, after.problem.time_unit
    if new is None:
        return (
            "Neither has a plan."
            if old is None
            else f"There is no plan now; it took {duration(old, unit)}."
        )
    if old is None:
        return f"There was no plan, and now one takes {duration(new, unit)}."
    return f"{rise_or_fall('The time', old, new, unit) or f'The time stays {duration(new, unit)}'}."


def _total(before: Solution, after: Solution, pairing: Pairing) -> str:
    old, new = _measures(before, pairing.time_ratio)["total"], after.total
    if old is None or new is None or total_noun(before.problem) != total_noun(after.problem):
        return ""
    old, new = trimmed(old), trimmed(new)
    what = f"The {total_noun(after.problem)}"
    return f"{rise_or_fall(what, old, new) or f'{what} stays {number(new)}'}."


def _destinations(
    before: Solution, after: Solution, pairing: Pairing
) -> list[DestinationDifference]:
    names = pairing.names_after(Side.DESTINATIONS)
    old = {
        name: Receipt(receives, _scaled(arrives, pairing.time_ratio))
        for name, (receives, arrives) in zip(names, before.receipts, strict=True)
    }
    new = dict(zip(after.problem.destinations.names, after.receipts, strict=True))
    rows = (
        DestinationDifference(name, old.get(name, _NOTHING), new.get(name, _NOTHING))
        for name in new | old
    )
    return sorted(
        (row for row in rows if row.before != row.after),
        key=lambda row: (
            row.after.receives - row.before.receives,
            (row.before.arrives or 0) - (row.after.arrives or 0),
        ),
    )


def _shipments(before: Solution, after: Solution, pairing: Pairing) -> list[ShipmentDifference]:
    old, new = (
        {(sources[each.source], destinations[each.destination]): each.amount for each in shipments}
        for shipments, (sources, destinations) in (
            (before.shipments, map(pairing.names_after, Side)),
            (after.shipments, (after.problem.lines(side).names for side in Side)),
        )
    )
    rows = (ShipmentDifference(*route, old.get(route, 0), new.get(route, 0)) for route in new | old)
    return sorted(
        (row for row in rows if row.before != row.after),
        key=lambda row: -abs(row.after - row.before),
    )
