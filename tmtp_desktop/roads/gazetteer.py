"""The settlements, named facilities and coast of one roads file, and finding them by name."""

import bisect
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.names import letters_of
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.text import isolated, number
from tmtp_desktop.roads.geometry import in_space, metres_between, steps_between

# Within so many metres, two of one name are the same thing: its point and its outline, say.
_SAME_SETTLEMENT, _SAME_FACILITY = 1000, 200
_MOST_HITS = 5000  # a letter or two is part of most of a country's names
_MOST_WORDS = 12
_BEARINGS = (
    "{distance} north of {place}",
    "{distance} north-east of {place}",
    "{distance} east of {place}",
    "{distance} south-east of {place}",
    "{distance} south of {place}",
    "{distance} south-west of {place}",
    "{distance} west of {place}",
    "{distance} north-west of {place}",
)


class Rank(IntEnum):
    CITY = 0
    TOWN = 1
    VILLAGE = 2
    HAMLET = 3
    """Or a part of a town."""
    FACILITY = 4
    NAMESAKE = 5
    """What is mostly named after something else, as a bus stop is."""


class Entry(NamedTuple):
    """A landmark as the file has it. Its usual name comes first."""

    rank: Rank
    names: Sequence[str]
    kind: str
    point: Point


class Landmark(NamedTuple):
    name: str
    kind: str
    """Such as `village` or `hospital`."""
    point: Point
    where: str
    """Such as `2.1 km north of Encamp`. Empty if the file has no settlement to go by."""

    @property
    def description(self) -> str:
        """As in `village, 1.2 km west of Encamp`."""
        return f"{self.kind}, {self.where}" if self.where else self.kind

    @property
    def label(self) -> str:
        return f"{isolated(self.name)} ({self.description})"


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """Only arrays and texts, as a `Network` is. Landmarks are in the order of their ranks."""

    points: Floats
    ranks: Ints
    neighbours: Ints
    """The settlement by which each is told from others of its name, or -1."""
    labels: str
    """A line for each landmark: its name, a tab and its kind."""
    label_starts: Ints
    spellings: str
    """A line for each name of each landmark, as `letters_of` gives it. They are sorted."""
    spelling_starts: Ints
    owners: Ints
    """The landmark of each spelling."""
    coast: Floats
    """An array by segment, end, and latitude or longitude. The land is on the left."""

    @classmethod
    def of(cls, entries: Iterable[Entry] = (), coast: Floats | None = None) -> Self:
        ordered = sorted(entries, key=lambda entry: entry.rank)
        points = np.array([entry.point for entry in ordered]).reshape(-1, 2)
        ranks = np.array([entry.rank for entry in ordered], dtype=np.int64)
        spelled = sorted(
            (spelling, owner)
            for owner, entry in enumerate(ordered)
            for spelling in set(map(letters_of, entry.names)) - {""}
        )
        return cls(
            points,
            ranks,
            _neighbours(points, ranks),
            *_lines([f"{entry.names[0]}\t{entry.kind}" for entry in ordered]),
            *_lines([spelling for spelling, _ in spelled]),
            np.array([owner for _, owner in spelled], dtype=np.int64),
            np.empty((0, 2, 2)) if coast is None else coast,
        )

    def count_down_to(self, rank: Rank) -> int:
        """How many have this rank or a higher one."""
        return int(np.searchsorted(self.ranks, rank, side="right"))

    def name(self, index: int) -> str:
        return self._label(index)[0]

    def landmark(self, index: int) -> Landmark:
        lat, lon = self.points[index].round(7).tolist()
        return Landmark(*self._label(index), (lat, lon), self._where(index))

    def named(self, name: str) -> list[Landmark]:
        """Those of just this name. A settlement hides facilities, and those hide namesakes."""
        found = self._spelled(name)
        standing = np.maximum(self.ranks[found], Rank.HAMLET)
        return self._distinct(found[standing == standing[:1]] if len(found) else found)

    def settlements_in(self, name: str) -> list[Landmark]:
        """Those that some of its words name, as Moroni in `Moroni Port`. They are only a lead."""
        words = name.split()[:_MOST_WORDS]
        runs = (
            " ".join(words[start:stop]) for start, stop in combinations(range(len(words) + 1), 2)
        )
        found = np.unique(np.concatenate([self.owners[:0], *map(self._spelled, runs)]))
        return self._distinct(found[self.ranks[found] <= Rank.HAMLET])

    def containing(self, text: str, most: int) -> list[Landmark]:
        """For a search box: whole names first, and then by rank."""
        if not (wanted := letters_of(text)):
            return []
        hits: list[int] = []
        at = -1
        while len(hits) < _MOST_HITS and (at := self.spellings.find(wanted, at + 1)) >= 0:
            hits.append(at)
        holding = self.owners[np.searchsorted(self.spelling_starts, hits, side="right") - 1]
        whole = self._spelled(text)
        found = self._distinct(whole[:most])
        for index in np.setdiff1d(holding, whole)[: most - len(found)].tolist():
            found.append(self.landmark(index))
        return found

    def _spelled(self, name: str) -> Ints:
        def line(index: int) -> str:
            return _line(self.spellings, self.spelling_starts, index)

        lines, spelling = range(len(self.owners)), letters_of(name)
        first = bisect.bisect_left(lines, spelling, key=line)
        return self.owners[first : bisect.bisect_right(lines, spelling, first, key=line)]

    def _distinct(self, found: Ints) -> list[Landmark]:
        """Of those that are the same thing, the first."""
        kept = []
        while len(found):
            kept.append(self.landmark(first := int(found[0])))
            reach = _SAME_SETTLEMENT if self.ranks[first] < Rank.FACILITY else _SAME_FACILITY
            found = found[metres_between(self.points[first], self.points[found]) > reach]
        return kept

    def _label(self, index: int) -> tuple[str, str]:
        name, _, kind = _line(self.labels, self.label_starts, index).partition("\t")
        return name, kind

    def _where(self, index: int) -> str:
        if (neighbour := int(self.neighbours[index])) < 0:
            return ""
        point, origin = self.points[index], self.points[neighbour]
        north, east = steps_between(origin, point)
        bearing = math.atan2(east * math.cos(math.radians(origin[0])), north)
        metres = float(metres_between(point, origin))
        sentence = _BEARINGS[round(math.degrees(bearing) / 45) % len(_BEARINGS)]
        distance = f"{number(max(round(metres / 1000, 1), 0.1))} km"
        return sentence.format(distance=distance, place=isolated(self.name(neighbour)))


def _lines(texts: Sequence[str]) -> tuple[str, Ints]:
    """One text, since a million would be slow to send between processes, and where each starts."""
    return "\n".join(texts), np.cumsum([0, *(len(text) + 1 for text in texts)])


def _line(text: str, starts: Ints, index: int) -> str:
    return text[starts[index] : starts[index + 1] - 1]


def _neighbours(points: Floats, ranks: Ints) -> Ints:
    """For each, the nearest that is of a higher rank and at least a village."""
    neighbours = np.full(len(points), -1)
    for rank in np.unique(ranks):
        if larger := np.searchsorted(ranks, min(rank, Rank.HAMLET)):
            from scipy.spatial import KDTree  # here, so that only the worker loads SciPy

            tree = KDTree(in_space(points[:larger]))
            neighbours[ranks == rank] = tree.query(in_space(points[ranks == rank]))[1]
    return neighbours
