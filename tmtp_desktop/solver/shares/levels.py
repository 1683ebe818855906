"""The levels of the max-min shares, by Fujishige's decomposition.

Try to give a set of destinations one share of all that can reach them. If a flow cannot, the
group that blocks it must get less and the rest can get more, and each is then shared on its own.
That takes at most two flows for each level.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import chunks
from tmtp_desktop.model.decimals import plain_list
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.shares.max_flow import Customer, MaxFlow
from tmtp_desktop.solver.solution import Level, Pool
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.loops.bitsets import PackedRows, members


class _Alike(NamedTuple):
    """Destinations that the same sources reach without limit, or one whose routes have limits."""

    destinations: list[int]
    reach: int
    limits: dict[int, int]


def fair_levels(
    instance: Instance,
    needs: Sequence[int],
    deadline: Deadline,
    should_stop: ShouldStop | None,
) -> tuple[Level, ...] | None:
    """From the smallest share up. None if some destination cannot get its least."""
    supply, demand = instance.intervals
    least = list(map(int, demand.lower.tolist()))
    stock = [int(min(units, sum(needs) + 1)) for units in plain_list(supply.upper)]
    found: dict[Fraction, list[Pool]] = {}
    work = [(list(_alike(instance, needs, deadline)), stock, Fraction(1))]
    while work:
        groups, stock, most = work.pop()
        lines = [line for group in groups for line in group.destinations]
        sendable = _sendable(groups, stock)
        if (share := _share(sum(sendable), lines, needs, least)) is None:
            return None
        share = min(share, most)
        parts, whole = share.as_integer_ratio()
        customers = [
            Customer(
                sum(max(parts * needs[line], whole * least[line]) for line in group.destinations),
                group.reach,
                {source: whole * limit for source, limit in group.limits.items()},
            )
            for group in groups
        ]
        flow = MaxFlow([whole * units for units in stock], customers, should_stop)
        if any(flow.wants):
            is_blocked = set(flow.blocked)
            blocked = [group for at, group in enumerate(groups) if at in is_blocked]
            rest = [group for at, group in enumerate(groups) if at not in is_blocked]
            left = [had - sent for had, sent in zip(stock, _sendable(blocked, stock), strict=True)]
            work += (rest, left, most), (blocked, stock, share)
            continue
        for group, taken in zip(groups, flow.taken, strict=True):
            found.setdefault(share, []).append(Pool(tuple(group.destinations), taken))
    return tuple(Level(share, tuple(found[share])) for share in sorted(found))


def _alike(instance: Instance, needs: Sequence[int], deadline: Deadline) -> Iterator[_Alike]:
    routes, unlimited = instance.routes_from(Side.DESTINATIONS), dict[int, list[int]]()
    for part in chunks(*routes.first_arrivals.shape):
        carried = routes[part].carry(deadline)
        reaches = PackedRows(carried > 0)
        is_limit = (carried > 0) & (carried <= np.array(needs[part])[:, None])
        for row, has_limits in enumerate(np.count_nonzero(is_limit, axis=1).tolist()):
            line, reach = part.start + row, reaches.bits(row)
            if has_limits:
                sources = np.flatnonzero(is_limit[row])
                limits = carried[row, sources].astype(np.int64).tolist()
                yield _Alike([line], reach, dict(zip(sources.tolist(), limits, strict=True)))
            elif needs[line]:
                unlimited.setdefault(reach, []).append(line)
    for reach, lines in unlimited.items():
        yield _Alike(lines, reach, {})


def _sendable(groups: Sequence[_Alike], stock: Sequence[int]) -> list[int]:
    """The most that each source can send to the groups."""
    carried, unlimited = [0] * len(stock), 0
    for group in groups:
        others = group.reach
        for source, limit in group.limits.items():
            carried[source] += limit
            others ^= 1 << source
        unlimited |= others
    for source in members(unlimited):
        carried[source] = stock[source]
    return list(map(min, stock, carried))


def _share(
    units: int, lines: Sequence[int], needs: Sequence[int], least: Sequence[int]
) -> Fraction | None:
    """The share that uses up `units`, if those whose least is more than that share keep it."""
    need = sum(needs[line] for line in lines)
    with_least = [line for line in lines if least[line]]
    for line in sorted(with_least, key=lambda at: Fraction(least[at], needs[at]), reverse=True):
        if least[line] * need <= units * needs[line]:
            break
        units, need = units - least[line], need - needs[line]
    if units < 0:
        return None
    return Fraction(units, need) if need else Fraction(1)
