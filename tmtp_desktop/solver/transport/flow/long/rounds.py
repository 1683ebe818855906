"""Flows on the moves that are nearest, with shortcuts for the rest, until none is used."""

from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, sums_by
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.transport.flow.graph import min_cost_flow_near
from tmtp_desktop.solver.transport.flow.long.homes import NEVER, Homes, LongTable, Moves, settle
from tmtp_desktop.solver.transport.flow.min_cost import Flow, graph_of
from tmtp_desktop.solver.transport.instance import Intervals

# The moves that a first round looks at and lists. Both grow, so that the rounds must end.
_CANDIDATES_PER_PLACE = 3
_MOVES_PER_DEPOT = 80
_GROWTH = 1.3
_QUANTILE_STRIDE = 17


def rounds(table: LongTable, guess: Ints, should_stop: ShouldStop | None) -> Iterator[Flow]:
    """A flow for each round, with ever better prices. Only the last is a plan, and the best."""
    prices = table.bounded(guess)
    candidates = float(_CANDIDATES_PER_PLACE * len(table.ceilings))
    count, favour = float(_MOVES_PER_DEPOT * table.hub), np.ones(len(prices) ** 2)
    usual_units = max(1, table.demand.lower.mean())
    while True:
        homes, moves = settle(table, prices, should_stop)
        listed = _shortlist(moves, favour, int(candidates), int(count))
        flow, pairs, units = _solve(table, prices, homes, moves, listed, should_stop)
        yield flow
        if not pairs.size:
            return
        # A shortcut that was used shows where moves were lacking, and about how many.
        lacking = units / usual_units
        favour[pairs] = np.maximum(2 * favour[pairs], lacking / 5)
        candidates, count = candidates * _GROWTH, max(count * _GROWTH, 2 * lacking.sum())
        prices = np.append(flow.prices[0], 0)


def _shortlist(moves: Moves, favour: Floats, candidates: int, count: int) -> Ints:
    """Of about `candidates` moves with the smallest gaps, `count`: chiefly each pair's first few.

    Seen from afar, two depots of one town are alike, and their moves would fill the list.
    """
    sample = moves.gaps[::_QUANTILE_STRIDE]
    sample = np.sort(sample[(sample > 0) & (sample < NEVER)])
    position = candidates // _QUANTILE_STRIDE
    near = np.flatnonzero(moves.gaps < (sample[position] if position < len(sample) else NEVER))
    if len(near) <= count:
        return near
    # Counted from more than nothing, or ties would fill the list too.
    sizes = np.log2(moves.gaps[near] + (sample[len(sample) // 300] if sample.size else 1))
    order = np.argsort(moves.pairs[near] * 64 + sizes)
    near, sizes = near[order], sizes[order]
    pairs = moves.pairs[near]
    in_pair = np.bincount(pairs)
    ranks = np.arange(1, len(near) + 1) - (in_pair.cumsum() - in_pair)[pairs]
    return near[np.argpartition(sizes + 3 * np.log2(ranks / favour[pairs]), count)[:count]]


def _solve(
    table: LongTable,
    prices: Ints,
    homes: Homes,
    moves: Moves,
    listed: Ints,
    should_stop: ShouldStop | None,
) -> tuple[Flow, Ints, Ints]:
    """The flow with the `listed` moves, and the pairs and units of the shortcuts that it uses."""
    hub, capacities = table.hub, table.arcs.capacities
    is_free, arcs = _free(table, homes, moves, listed)
    moves.gaps[listed] = moves.gaps[arcs] = NEVER
    gaps = np.full(len(prices) ** 2, NEVER)
    np.minimum.at(gaps, moves.pairs, moves.gaps)
    gaps[:: hub + 2] = NEVER  # between two trips of one route
    pairs = np.flatnonzero(gaps < NEVER)
    less, more = np.divmod(pairs, hub + 1)

    nodes = hub + is_free.cumsum()[table.places[arcs]]
    limits = np.inf if capacities is None else capacities[arcs]
    graph = graph_of(
        (table.supply, Intervals(*(amounts[is_free] for amounts in table.demand))),
        table.cost_of_owing,
        (table.depots[arcs], nodes, limits, table.costs[arcs]),
        (more, less, np.inf, gaps[pairs] + prices[more] - prices[less]),
    )
    settled, settled_units = _settled(table, homes, is_free)
    graph.supplies[:hub] -= sums_by(table.depots[settled], settled_units, hub)
    graph.supplies[hub] += settled_units.sum()
    guess = np.concatenate([-prices, homes.prices[is_free]])
    shortcuts = slice(len(arcs), len(arcs) + len(pairs))
    units, potentials = min_cost_flow_near(graph, guess, shortcuts, hub, should_stop)

    potentials -= potentials[hub]
    place_prices = homes.prices + (prices + potentials[: hub + 1])[homes.depots]
    place_prices[is_free] = np.minimum(potentials[hub + 1 :], table.ceilings[is_free])
    used, amounts = np.append(settled, arcs), np.append(settled_units, units[: len(arcs)])
    order = np.flatnonzero(amounts)
    order = order[np.argsort(used[order])]
    flow = Flow(table.arcs.at(used[order]), amounts[order], (-potentials[:hub], place_prices))
    is_used = units[shortcuts] > 0
    return flow, pairs[is_used], units[shortcuts][is_used]


def _free(table: LongTable, homes: Homes, moves: Moves, listed: Ints) -> tuple[Bools, Ints]:
    """The places that have a listed move, and the arcs that the flow needs for them."""
    count = len(table.arcs)
    arcs = listed[listed < count]
    is_free = np.zeros(len(homes.arcs), dtype=bool)
    is_free[table.places[arcs]] = True
    is_free[moves.slack_places[listed[listed >= count] - count]] = True
    if table.arcs.capacities is not None:
        # Its home may fill up, and then shortcuts from there no longer stand for its other arcs.
        return is_free, np.flatnonzero(is_free[table.places])
    return is_free, np.append(arcs, homes.arcs[is_free & (homes.arcs >= 0)])


def _settled(table: LongTable, homes: Homes, is_free: Bools) -> tuple[Ints, Ints]:
    """The arcs on which the other places are served, and their units."""
    places = np.flatnonzero(~is_free & (homes.arcs >= 0))
    arcs, units = homes.arcs[places], homes.units[places]
    if table.arcs.capacities is None:
        return arcs, units
    full = homes.full[~is_free[table.places[homes.full]]]
    return np.append(arcs, full), np.append(units, table.arcs.capacities[full].astype(np.int64))
