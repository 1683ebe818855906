"""Parting the sources from the destinations, in a table that has all places on both sides."""

from collections.abc import Sequence

import numpy as np

from tmtp_desktop.formats.tables.read.problem import RawProblem
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex, loose
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted


def has_all_places(sources: Sequence[str], destinations: Sequence[str]) -> bool:
    is_square = len(sources) == len(destinations) > 1
    return is_square and {*map(loose, sources)} == {*map(loose, destinations)}


def pick_sources(raw: RawProblem, chosen: Sequence[str]) -> None:
    """Keep the `chosen` as sources, or else go by which places have a supply and which a demand.

    A table in which some place both sends and receives stays whole.
    """
    names = [raw.lines[side].names for side in Side]
    amounts = [np.array(raw.lines[side].amounts) for side in Side]
    given = [~np.isnan(each) for each in amounts]
    is_partial = [0 < each.sum() < len(each) for each in given]
    if not (chosen or (any(is_partial) and has_all_places(*names))):
        return
    if chosen:
        given[0], is_partial[0] = _named(names[0], chosen), True
    elif _places(names[0], amounts[0] > 0) & _places(names[1], amounts[1] > 0):
        return
    first = Side.SOURCES if is_partial[0] else Side.DESTINATIONS
    taken = _places(names[first], given[first] & (bool(chosen) | (amounts[first] != 0)))
    kept = {side: np.array([loose(name) in taken for name in names[side]]) for side in Side}
    kept[first.other] = ~kept[first.other] & (given[first.other] | ~given[first.other].any())
    for side in Side:
        raw.keep(side, kept[side])
    if not chosen:
        sizes = [counted(int(kept[side].sum()), side.noun) for side in Side]
        raw.notices.append(f"Of the table's places, the amounts make {sizes[0]} and {sizes[1]}.")


def _places(names: Sequence[str], which: Bools) -> set[str]:
    return {loose(names[at]) for at in np.flatnonzero(which).tolist()}


def _named(names: Sequence[str], chosen: Sequence[str]) -> Bools:
    index, found = NameIndex(names), np.zeros(len(names), dtype=bool)
    for name in chosen:
        if (line := index.find(name)) is None:
            raise InputError(f"The table has no source named {quoted(name)}.")
        found[line] = True
    return found
