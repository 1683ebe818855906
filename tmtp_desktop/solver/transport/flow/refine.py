"""Among the plans that are in time, find the one with the least load and total."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.claims import Certificate, Prices
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.flow.arcs import arcs_by
from tmtp_desktop.solver.transport.flow.shortlist import Choices
from tmtp_desktop.solver.transport.flow.weights import LOAD, TOTAL, load_before_total, split_prices
from tmtp_desktop.solver.transport.loops.improve import improve
from tmtp_desktop.solver.transport.loops.network import Network
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.lower_bound import LowerBound


class Target(NamedTuple):
    """The best plan. A loop towards it gains if it costs less, or more arrives `on_time`."""

    amounts: Mapping[Route, int]
    on_time: Deadline
    certificate: Certificate


def lightest_then_cheapest(
    plan: Plan, guess: Prices | None, should_stop: ShouldStop | None
) -> Target:
    """At the time of `plan`: the least load, and with it the least total."""
    instance, time = plan.instance, exact(plan.slowest()[0])
    before = Deadline(time, strict=True)
    choices = Choices(instance, arcs_by(instance, Deadline(time), before), should_stop)
    choices.draw_up_shortlist(plan.amounts, guess)
    if both := load_before_total(instance, choices.blocks):
        best = choices.minimise(both)
        return Target(best.amounts(), before, split_prices(instance, both, best.prices))
    lightest = choices.minimise(LOAD)
    choices.keep_best(LOAD, lightest.prices)
    cheapest = choices.minimise(TOTAL)
    certificate = Certificate(lightest.prices, cheapest.prices, instance.cost_scale)
    return Target(Counter(cheapest.amounts()) + choices.fixed, before, certificate)


def cheapest_then_fastest(
    plan: Plan, deadline: Deadline, guess: Prices | None, should_stop: ShouldStop | None
) -> Target:
    """By a deadline that `plan` meets: the least total, and with it the least time.

    The cheapest plans are those of a smaller problem of the same kind, so open loops solve it.
    """
    instance = plan.instance
    choices = Choices(instance, arcs_by(instance, deadline, None), should_stop)
    choices.draw_up_shortlist(plan.amounts, guess)
    cheapest = choices.minimise(TOTAL)
    choices.keep_best(TOTAL, cheapest.prices)

    is_free = np.zeros(instance.shape, dtype=bool)
    for free in choices.blocks:
        is_free[free.sources, free.destinations] = True
    narrowed = replace(instance, intervals=choices.intervals, routes=instance.routes.only(is_free))
    rest = Plan(narrowed, Counter(cheapest.amounts()) - choices.fixed)
    bound = LowerBound(narrowed)
    for _ in improve(Network(rest, bound.deadline), bound):
        raise_if_stopped(should_stop)

    arrivals = (instance.routes.arrival(*route, units)[0] for route, units in choices.fixed.items())
    time = max(rest.slowest()[0], max(arrivals, default=0.0))
    certificate = Certificate(None, cheapest.prices, instance.cost_scale)
    return Target(dict(choices.fixed) | rest.amounts, Deadline(exact(time)), certificate)
