import numpy as np

from tmtp_desktop import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.proof.groups import Group
from tmtp_desktop.solver.transport.proof.shrink import shrink


def test_a_group_too_large_to_enumerate_loses_its_spare_members():
    # Each destination has a source of its own, but the first two share one.
    times = np.where(np.eye(20), 1, np.nan)
    times[:2, 1] = 1, np.nan
    instance = Instance.of(Problem.from_arrays(times, [1] * 20, [1] * 20, ["<="] * 20))
    everyone = Group(instance, Side.DESTINATIONS, range(20))
    assert shrink(everyone, WHENEVER).members.tolist() == [0, 1]
