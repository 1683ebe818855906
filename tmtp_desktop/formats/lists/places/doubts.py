"""Places that seem to lie wrongly, each with the likely cure. Nothing is moved here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.roads import Point, Travel
from tmtp_desktop.model.text import counted, isolated, listed
from tmtp_desktop.roads import service
from tmtp_desktop.roads.geometry import SLIPS, SWAPPED, Slip, metres_between
from tmtp_desktop.roads.network import FAR_FROM_ROADS, FARTHEST_PLACE

_GAIN_OF_A_CURE = 10  # times nearer, or a place near the equator would fit its mirror image
_STRAY = 300_000.0  # metres from the other places, where there are no roads to judge by
_STRAY_SPREADS = 5
_SURELY_ASTRAY = 1_000_000.0  # metres; nearer, a real depot could mirror a town across the equator


class Doubt(NamedTuple):
    place: int
    slip: Slip | None
    """None for a place that is only far."""
    metres: float
    """From the nearest road, or else from the other places. Infinite if it is not on the Earth."""
    cured: Point | None
    by_roads: bool

    @property
    def is_grave(self) -> bool:
        """Whether it is surely a mistake, so that no plan should be made with it."""
        is_remote = self.is_off_the_roads or self.metres > _SURELY_ASTRAY
        return (is_remote and self.slip is not None) or self.metres == np.inf

    @property
    def is_off_the_roads(self) -> bool:
        return self.by_roads and self.metres > FARTHEST_PLACE

    @property
    def distance(self) -> str:
        km = f"{self.metres / 1000:,.{int(self.metres < 9950)}f} km"
        return f"{km} from {'any road' if self.by_roads else 'the other places'}"

    @property
    def cause(self) -> str:
        if self.metres == np.inf:
            return "A latitude is at most 90" + (f": {self.slip.cause}" if self.slip else "")
        # The cause comes first, since a narrow column cuts off the end.
        return f"{self.slip.cause.capitalize()}: {self.distance}" if self.slip else self.distance

    @property
    def cure(self) -> str:
        """For a button. Empty if there is no likely cure."""
        return self.slip.cure if self.slip else "Move to the Road" if self.cured else ""


def find_doubts(
    points: Floats,
    travel: Travel | None,
    should_stop: ShouldStop | None = None,
    on_progress: OnProgress | None = None,
) -> tuple[list[Doubt], str]:
    """And what was assumed in reading the roads. Points that are NaN are passed over."""
    places = np.flatnonzero(~np.isnan(points[:, 0]))
    if not places.size:
        return [], ""
    by_roads = bool(travel and travel.file)
    sound = points[np.abs(points[:, 0]) <= 90]
    middle = _middle(sound) if len(sound) > 2 else None
    notice = ""

    def nearest(given: Floats) -> tuple[Floats, Floats]:
        nonlocal notice
        found, on_earth = given.copy(), np.abs(given[:, 0]) <= 90
        if travel and by_roads:
            found[on_earth], notice = service.nearest_roads(
                travel, given[on_earth], should_stop, on_progress
            )
        elif middle is not None:
            found[:] = middle
        return found, np.where(on_earth, metres_between(given, found), np.inf)

    joins, metres = nearest(points[places])
    far, near = FAR_FROM_ROADS, FARTHEST_PLACE
    if not by_roads:
        spread = 0 if middle is None else float(np.median(metres_between(sound, middle)))
        far = near = max(_STRAY, _STRAY_SPREADS * spread)
    odd = np.flatnonzero(metres > far)
    if not odd.size:
        return [], notice
    cures = np.stack([slip.undone(points[places[odd]]) for slip in SLIPS], axis=1)
    left = nearest(cures.reshape(-1, 2))[1].reshape(len(odd), -1)
    doubts = []
    for at, cured, after in zip(odd, cures, left, strict=True):
        slip, point, best = None, None, int(after.argmin())
        if after[best] < min(near, metres[at] / _GAIN_OF_A_CURE):
            slip, point = SLIPS[best], _point(cured[best])
        elif metres[at] == np.inf and after[0] < np.inf:
            slip, point = SWAPPED, _point(cured[0])
        elif by_roads and metres[at] <= FARTHEST_PLACE:
            point = _point(joins[at])
        doubts.append(Doubt(int(places[at]), slip, float(metres[at]), point, by_roads))
    return doubts, notice


def grouped(doubts: Sequence[Doubt]) -> list[list[Doubt]]:
    """Those with the same cure together: grave ones first, and in each group the farthest."""
    groups: dict[tuple[bool, str], list[Doubt]] = {}
    for doubt in sorted(
        doubts, key=lambda each: (not each.is_grave, -each.metres * (not each.slip))
    ):
        groups.setdefault((doubt.is_grave, doubt.cure), []).append(doubt)
    return list(groups.values())


def cure_for(group: Sequence[Doubt]) -> str:
    """For the button that cures one of `grouped`."""
    return group[0].cure + f" (All {len(group):,})" * (len(group) > 1)


def refuse_grave(doubts: Sequence[Doubt], names: Sequence[str]) -> None:
    if grave := [describe(group, names) for group in grouped(doubts) if group[0].is_grave]:
        raise InputError(f"{' '.join(grave)} Nothing was moved: correct the list.")


def describe(group: Sequence[Doubt], names: Sequence[str], most: int = 4) -> str:
    """One of `grouped`, in a sentence or two."""
    first = group[0]
    name = isolated(names[first.place])
    is_off_earth = first.metres == np.inf
    said = f"{name} has a latitude beyond 90" if is_off_earth else f"{name} lies {first.distance}"
    if first.slip and first.cured:
        said += f": {first.slip.cause}, since {first.cured[0]:.7g}, {first.cured[1]:.7g} would fit."
    elif first.by_roads and first.cured:
        said += ". Its times include that stretch, at the speed from the road to the door."
    elif first.by_roads and not is_off_earth:
        said += ", so it has no route. Check its coordinates, and that the roads cover it."
    else:
        said += ". Check its coordinates."
    if others := [names[doubt.place] for doubt in group[1:]]:
        which = f"{counted(len(others), 'more place')}: " if len(others) > most else ""
        said += f" Likewise {which}{listed(others, most)}."
    return said


def _middle(points: Floats) -> Floats:
    """The median, with each longitude on the side of the date line where most are."""
    mean = np.angle(np.exp(1j * np.radians(points[:, 1])).sum(), deg=True)
    east = (points[:, 1] - mean + 180) % 360 - 180
    return np.array([np.median(points[:, 0]), mean + np.median(east)])


def _point(row: Floats) -> Point:
    return round(float(row[0]), 7), round(float(row[1]), 7)
