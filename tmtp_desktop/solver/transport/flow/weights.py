"""What a min-cost flow minimises: the load, the total, or the one before the other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.solver.claims import Certificate, Prices
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.instance import LARGEST_PATH_COST, Instance


class Weights(NamedTuple):
    """A unit counts `lateness` if its arc is late, and its arc's cost if `has_costs`.

    With a `cost_of_owing`, a line may stay below its least, at that cost for each unit.
    """

    lateness: int
    has_costs: bool
    cost_of_owing: int | None = None

    def of(self, arcs: Arcs) -> Ints:
        if not self.lateness:
            return arcs.costs
        late = arcs.late * np.int64(self.lateness)
        return late + arcs.costs if self.has_costs else late

    def reduced(self, arcs: Arcs, prices: Prices) -> Ints:
        """Negative where more on an arc would be a gain."""
        return self.of(arcs) - prices[0].take(arcs.sources) - prices[1].take(arcs.destinations)


LOAD = Weights(lateness=1, has_costs=False)
TOTAL = Weights(lateness=0, has_costs=True)


def load_before_total(
    instance: Instance, blocks: Sequence[Arcs], *, may_owe: bool = False
) -> Weights | None:
    """Both in one flow, by a lateness that outweighs any loop's cost. None if it could overflow."""
    most_arcs = min(sum(instance.shape), 2 * min(instance.shape) + 2)  # on one path
    lateness = 4 * (most_arcs + 1) * max(1, dearest(blocks))
    most_late = min(sum(int(np.count_nonzero(block.late)) for block in blocks), most_arcs)
    longest_path = (most_late + 1) * lateness
    # A loop passes the hub once, so it owes at two lines at most.
    if longest_path * (3 if may_owe else 1) > LARGEST_PATH_COST:
        return None
    return Weights(lateness, True, longest_path if may_owe else None)


def split_prices(instance: Instance, both: Weights, prices: Prices) -> Certificate:
    """Each price of `load_before_total` is a whole number of latenesses, plus a rest in costs.

    The rests bunch together on a circle of one lateness, and are cut apart at its widest gap. That
    is wider than any arc's cost, so no arc's two ends fall on either side of the cut.
    """
    potentials = -prices[0], prices[1]
    rests = np.sort(np.concatenate([[0], *potentials]) % both.lateness)
    offset = both.lateness - 1 - rests[np.diff(rests, append=both.lateness).argmax()]
    (source_load, source_rest), (destination_load, destination_rest) = (
        np.divmod(each + offset, both.lateness) for each in potentials
    )
    total_prices = offset - source_rest, destination_rest - offset
    return Certificate((-source_load, destination_load), total_prices, instance.cost_scale)


def dearest(blocks: Sequence[Arcs]) -> int:
    return max(int(block.costs.max(initial=0)) for block in blocks)
