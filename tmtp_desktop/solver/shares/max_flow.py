"""A maximum flow in Python's integers. Exact shares outgrow the 64 bits of every flow library."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.transport.loops.bitsets import members


class Customer(NamedTuple):
    """`reach` is the bit set of its sources. `limits` holds those whose route has a limit."""

    wants: int
    reach: int
    limits: Mapping[int, int]


class MaxFlow:
    """Push-relabel, relabelled globally after each wave.

    `taken[customer][source]` is the flow. `blocked` are the customers that no stock which is left
    can reach: the largest minimum cut.
    """

    def __init__(
        self, stock: Sequence[int], customers: Sequence[Customer], should_stop: ShouldStop | None
    ) -> None:
        self.taken: list[dict[int, int]] = [{} for _ in customers]
        self.wants = [customer.wants for customer in customers]
        self._stock = list(stock)
        self._limits = [customer.limits for customer in customers]
        self._may_gain = [customer.reach for customer in customers]
        self._may_lose = [0] * len(customers)
        # Those with the fewest sources choose first, which leaves less to put right.
        self._order = sorted(range(len(customers)), key=lambda at: customers[at].reach.bit_count())
        layers = self._layers()
        while any(self.wants[at] for _, layer in layers for at in layer):
            raise_if_stopped(should_stop)
            for depth in reversed(range(len(layers))):
                self._push(*layers[depth], layers[depth - 1][1] if depth else None)
            layers = self._layers()

    def _layers(self) -> list[tuple[int, list[int]]]:
        """Sources and their customers, by how many loops away they are from stock that is left."""
        sources = seen = _union(1 << at for at, left in enumerate(self._stock) if left)
        layers, may_gain, self.blocked = [], self._may_gain, self._order
        while layer := [at for at in self.blocked if may_gain[at] & sources]:
            self.blocked = [at for at in self.blocked if not may_gain[at] & sources]
            layers.append((sources, layer))
            sources = _union(self._may_lose[at] for at in layer) & ~seen
            seen |= sources
        return layers

    def _push(self, sources: int, layer: list[int], nearer: list[int] | None) -> None:
        """Meet the layer's wants from stock, or else at the cost of the `nearer` customers."""
        donors: dict[int, list[int]] = {}
        for donor in nearer or ():
            for source in members(self._may_lose[donor] & sources):
                donors.setdefault(source, []).append(donor)
        for customer in layer:
            while self.wants[customer] and (open_ := self._may_gain[customer] & sources):
                source = open_.bit_length() - 1
                if nearer is None:
                    self._stock[source] -= self._take(customer, source, self._stock[source])
                    has_more = self._stock[source] > 0
                else:
                    donor = donors[source][-1]
                    units = self._take(customer, source, self.taken[donor][source])
                    self._change(donor, source, -units)
                    if source not in self.taken[donor]:
                        donors[source].pop()
                    has_more = bool(donors[source])
                if not has_more:
                    sources ^= 1 << source

    def _take(self, customer: int, source: int, most: int) -> int:
        units = min(most, self.wants[customer])
        if (limit := self._limits[customer].get(source)) is not None:
            units = min(units, limit - self.taken[customer].get(source, 0))
        self._change(customer, source, units)
        return units

    def _change(self, customer: int, source: int, units: int) -> None:
        self.wants[customer] -= units
        bit, now = 1 << source, self.taken[customer].pop(source, 0) + units
        self._may_gain[customer] |= bit
        self._may_lose[customer] &= ~bit
        if now:
            self.taken[customer][source] = now
            self._may_lose[customer] |= bit
        if now == self._limits[customer].get(source):
            self._may_gain[customer] ^= bit


def _union(sets: Iterable[int]) -> int:
    return reduce(operator.or_, sets, 0)
