"""An answer as a file keeps it: by names, and believed only once it has been checked."""

from fractions import Fraction
from typing import NamedTuple


class SavedLoad(NamedTuple):
    """A trip of a timetable, or with no `vehicle` all that goes along one route."""

    source: str
    destination: str
    amount: float
    vehicle: int | None = None
    departs: float | None = None
    arrives: float | None = None


class Findings(NamedTuple):
    """What a search proved. It holds only for the problem and the trips that give `fingerprint`.

    `bound` is None if no timetable exists. If the vehicles were shared, `carried` has the source,
    the destination and the units of each route that was.
    """

    bound: Fraction | None
    proven: tuple[str, ...] = ()
    carried: tuple[tuple[int, int, int], ...] | None = None
    is_fairest: bool = False
    fingerprint: str = ""


class SavedAnswer(NamedTuple):
    """What was asked, and the plan that was found. `loads` is None if there was no plan."""

    loads: tuple[SavedLoad, ...] | None
    deadline: Fraction | None = None
    fewest_trips: bool = False
    start: str = "auto"
    findings: Findings | None = None

    def has_plan_of(self, other: "SavedAnswer") -> bool:
        """Whatever the order of the table's lines."""
        if self.loads is None or other.loads is None:
            return self.loads is other.loads
        return len(self.loads) == len(other.loads) and set(self.loads) == set(other.loads)
