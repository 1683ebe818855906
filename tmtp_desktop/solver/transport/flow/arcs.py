"""The routes that are in time, as flat lists for a min-cost flow."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.instance import Instance


@dataclass(frozen=True, eq=False)
class Arcs:
    """An arc is a route. With vehicles, the trip that arrives last is an arc of its own.

    `late` marks the arcs that count towards the load. Without limits, `capacities` is None.
    """

    sources: NDArray[np.int32]
    destinations: NDArray[np.int32]
    costs: Ints
    late: Bools
    capacities: Floats | None

    @classmethod
    def joined(cls, parts: Sequence["Arcs"]) -> "Arcs":
        if len(parts) == 1:
            return parts[0]
        capacities = [part.capacities for part in parts if part.capacities is not None]
        return cls(
            np.concatenate([part.sources for part in parts]),
            np.concatenate([part.destinations for part in parts]),
            np.concatenate([part.costs for part in parts]),
            np.concatenate([part.late for part in parts]),
            np.concatenate(capacities) if capacities else None,
        )

    def __len__(self) -> int:
        return len(self.sources)

    def where(self, chosen: Bools) -> "Arcs":
        return self if chosen.all() else self.at(np.flatnonzero(chosen))

    def at(self, index: Ints) -> "Arcs":
        return Arcs(
            self.sources.take(index),
            self.destinations.take(index),
            self.costs.take(index),
            self.late.take(index),
            None if self.capacities is None else self.capacities.take(index),
        )

    def turned(self) -> "Arcs":
        """The arcs of the table whose rows are this one's columns."""
        return replace(self, sources=self.destinations, destinations=self.sources)

    def routes(self) -> Iterable[Route]:
        return zip(self.sources.tolist(), self.destinations.tolist(), strict=True)


def arcs_by(instance: Instance, deadline: Deadline, late_from: Deadline | None) -> Iterator[Arcs]:
    """All that can arrive by `deadline`, a few rows at a time. What misses `late_from` is late."""
    width = instance.shape[1]
    for rows in chunks(*instance.shape):
        routes = instance.routes[rows]
        cells = np.flatnonzero(routes.in_time(deadline))
        routes_in_time = routes[np.divmod(cells, width)] if routes.are_limited else None
        if routes_in_time is None:
            capacities = None
            late = routes.first_arrivals.take(cells) > (late_from or deadline).latest
        else:
            whole = routes_in_time.carry(deadline)
            early = routes_in_time.carry(late_from or deadline)
            first, last = np.flatnonzero(early > 0), np.flatnonzero(whole > early)
            capacities = np.concatenate([early[first], whole[last] - early[last]])
            cells = np.concatenate([cells[first], cells[last]])
            late = np.arange(len(cells)) >= len(first)
        costs = np.rint(instance.costs[rows].take(cells) * instance.cost_scale)
        row = cells // width
        yield Arcs(
            (row + rows.start).astype(np.int32),
            (cells - row * width).astype(np.int32),
            costs.astype(np.int64),
            late,
            capacities,
        )
