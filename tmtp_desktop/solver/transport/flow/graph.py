"""Min-cost flow on any graph. The only module that knows the library."""

from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop import worker
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.transport.instance import LARGEST_PATH_COST

_UNBOUNDED = np.iinfo(np.int64).max
# Beyond this much `_work`, a flow may hold the interpreter lock for longer than a few frames.
_MOST_WORK_IN_PROCESS = 400_000_000
# With few arcs for each node, it pays to keep the good ones in a list between pivots.
_MOST_ARCS_PER_NODE_TO_LIST = 9


class Graph(NamedTuple):
    """What each node supplies, and the arcs. Infinity is no limit."""

    supplies: Ints
    tails: Ints
    heads: Ints
    capacities: Floats
    costs: Ints

    @classmethod
    def of(cls, supplies: Ints, *bundles: tuple[Any, Any, Any, Any]) -> "Graph":
        """A bundle gives tails, heads, capacities and costs, each as an array or one for all."""
        columns = zip(*(np.broadcast_arrays(*bundle) for bundle in bundles), strict=True)
        return cls(supplies, *map(np.concatenate, columns))


def min_cost_flow(
    graph: Graph, should_stop: ShouldStop | None, *, scaling: int = 0
) -> tuple[Ints, Ints]:
    """The units on each arc, and potentials: an arc with room costs at least their rise along it.

    No cost may be negative, and a flow must exist. `scaling` asks for cost scaling instead of the
    network simplex, and gives the most nodes that a path can visit.
    """
    if _work(graph) > _MOST_WORK_IN_PROCESS:
        return worker.call(_solve, graph, scaling, should_stop=should_stop)
    return _solve(graph, scaling)


def min_cost_flow_near(
    graph: Graph, guess: Ints, avoided: slice, longest: int, should_stop: ShouldStop | None
) -> tuple[Ints, Ints]:
    """The same, but sooner if the potentials are near `guess`.

    Costs may be negative, but no unlimited arc may cost less than the rise of `guess` along it.
    Ties go against the `avoided` arcs, which are unlimited. No path has over `longest` of them.
    """
    supplies, tails, heads, capacities, costs = graph
    costs = costs + guess[tails] - guess[heads]
    # An arc that gains at these potentials begins full, and is turned round so as to empty.
    turned = np.flatnonzero(costs < 0)
    full = capacities[turned].astype(np.int64)
    supplies, tails, heads = supplies.copy(), tails.copy(), heads.copy()
    tails[turned], heads[turned] = heads[turned], tails[turned]
    np.add.at(supplies, tails[turned], full)
    np.subtract.at(supplies, heads[turned], full)
    # The avoided arcs cost a trifle more, so little that it rounds off the potentials again.
    unit, trifles = max(1, int(np.gcd.reduce(costs))), 2 * longest + 2
    costs = np.abs(costs) // unit
    if trifles**2 * int(costs.max(initial=0)) > LARGEST_PATH_COST:
        trifles = 1
    costs *= trifles
    costs[avoided] += trifles > 1
    residual = Graph(supplies, tails, heads, capacities, costs)
    units, potentials = min_cost_flow(residual, should_stop)
    units[turned] = full - units[turned]
    return units, guess + (potentials + trifles // 2) // trifles * unit


def _work(graph: Graph) -> int:
    """The simplex pivots a few times for each node. A pivot scans arcs, and reprices nodes."""
    nodes = len(graph.supplies)
    return nodes * (len(graph.tails) + 4 * nodes)


def _solve(graph: Graph, scaling: int) -> tuple[Ints, Ints]:
    order = np.flatnonzero(graph.capacities > 0)
    places = graph.tails[order] * len(graph.supplies) + graph.heads[order]
    order = order[np.argsort(places, kind="stable")]
    tails, heads, costs = graph.tails[order], graph.heads[order], graph.costs[order]
    capacities = graph.capacities[order]
    bounded = capacities < 2.0**53
    limits = np.where(bounded, np.where(bounded, capacities, 0).astype(np.int64), _UNBOUNDED)
    units = np.zeros(len(graph.tails), dtype=np.int64)
    units[order], potentials = _by_library(graph.supplies, tails, heads, limits, costs, scaling)
    # The library's integers are `long long`, for which numpy lacks some of its fast loops.
    return units, potentials.view(np.int64)


def _by_library(
    supplies: Ints, tails: Ints, heads: Ints, limits: Ints, costs: Ints, scaling: int
) -> tuple[Ints, Ints]:
    import pylmcf  # late, because it would slow the window's start

    if scaling:
        unit = max(1, int(np.gcd.reduce(costs)))
        # Cost scaling multiplies each cost by 16 for every node, and its potentials overshoot.
        largest = int(costs.max(initial=0)) // unit * 16 * len(supplies)
        if largest * 32 * scaling < LARGEST_PATH_COST:
            solve = pylmcf.pylmcf_cpp.lmcf_cost_scaling
            units, potentials = solve(supplies, tails, heads, limits, costs // unit, True)
            return units, potentials * unit
    simplex = pylmcf.Graph(len(supplies), tails.astype(np.int32), heads.astype(np.int32))
    if len(tails) <= _MOST_ARCS_PER_NODE_TO_LIST * len(supplies):
        simplex.set_pivot_rule("altering_list")
    simplex.set_node_supply(supplies)
    simplex.set_edge_capacities(limits)
    simplex.set_edge_costs(costs)
    simplex.solve()
    # The tree's own potentials are free, but may hold the huge cost of an artificial arc.
    potentials = simplex.raw_potentials()
    if np.abs(potentials).max() > LARGEST_PATH_COST:
        potentials = simplex.potentials()
    return simplex.result(), potentials
