"""Cut a blocking group down to a proof that a person can check."""

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.step import from_units
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.proof.groups import Group

# The smallest group is NP-hard to find, so every subset is tried only on a small side.
_MOST_LINES_TO_ENUMERATE = 12
_MOST_CELLS_TO_ENUMERATE = 500_000


def proof_by(group: Group, deadline: Deadline) -> Proof:
    """The figures of a group that cannot finish by `deadline`."""
    scale = group.instance.scale
    return Proof(
        group.side,
        tuple(group.members.tolist()),
        from_units(group.required, scale),
        from_units(int(group.possible(deadline)), scale),
    )


def shrink(group: Group, deadline: Deadline) -> Group:
    """A group that cannot finish either, and from which no one member can be left out."""
    if len(group.members) > 1:
        group = _without_spare_members(group, deadline)
    for side in Side:
        if len(group.members) > 1:
            smallest = _smallest_on(group.instance, side, deadline)
            if smallest is not None and len(smallest.members) < len(group.members):
                group = smallest
    return group


def _moved(
    instance: Instance, side: Side, lines: Ints, deadline: Deadline
) -> tuple[Floats, Floats]:
    """What each of `lines` can move to each line opposite, and the most that those take."""
    # More than the whole side needs is as good as no limit, and keeps the sums finite.
    upper = np.minimum(instance.intervals[side.other].upper, instance.intervals[side].lower.sum())
    return np.minimum(instance.routes_from(side)[lines].carry(deadline), upper), upper


def _without_spare_members(group: Group, deadline: Deadline) -> Group:
    instance, side = group.instance, group.side
    lower, width = instance.intervals[side].lower, instance.shape[side.other]
    lines = group.members[np.argsort(lower[group.members], kind="stable")]
    reached = group.carried(deadline) > 0
    carried, upper = np.zeros(reached.sum()), np.zeros(0)
    for part in chunks(len(lines), width):
        moved, upper = _moved(instance, side, lines[part], deadline)
        carried += moved[:, reached].sum(axis=0)
    upper, required = upper[reached], float(group.required)
    while True:
        kept = []
        for part in chunks(len(lines), width):
            moved = _moved(instance, side, lines[part], deadline)[0][:, reached]
            for line, row in zip(lines[part].tolist(), moved, strict=True):
                if np.minimum(rest := carried - row, upper).sum() < required - lower[line]:
                    carried, required = rest, required - lower[line]
                else:
                    kept.append(line)
        if len(kept) == len(lines):
            break
        lines = np.array(kept)
    # Sums past 2^53 lose digits when rows are taken off again, so the result is checked.
    smaller = Group(instance, side, np.sort(lines))
    return group if smaller.can_finish_by(deadline) else smaller


def _smallest_on(instance: Instance, side: Side, deadline: Deadline) -> Group | None:
    lower = instance.intervals[side].lower
    lines = np.flatnonzero(lower > 0)
    if (
        not 0 < len(lines) <= _MOST_LINES_TO_ENUMERATE
        or 2 ** len(lines) * instance.shape[side.other] > _MOST_CELLS_TO_ENUMERATE
    ):
        return None
    moved, upper = _moved(instance, side, lines, deadline)
    subsets = np.arange(1, 2 ** len(lines))[:, None] >> np.arange(len(lines)) & 1
    short = subsets[np.minimum(subsets @ moved, upper).sum(axis=1) < subsets @ lower[lines]]
    return (
        Group(instance, side, lines[short[short.sum(axis=1).argmin()] == 1]) if short.size else None
    )
