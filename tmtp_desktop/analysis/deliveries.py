"""What each destination gets of its need, and who goes without."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.text import listed, number, percent, quantity
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.solution import Solution

_NOTICEABLE_ROUNDING = 0.1
_MOST_NAMED = 6


class Delivery(NamedTuple):
    """`share` is at most 1, and is 1 where nothing is needed. `arrives` is the last arrival."""

    destination: int
    needs: float
    receives: float
    share: float
    arrives: float | None


def deliveries(solution: Solution) -> list[Delivery]:
    """Every destination, worst first: by share, then by what it lacks, then by arrival."""
    return _worst_first(solution, range(len(solution.receipts)))


def going_without(solution: Solution) -> list[Delivery]:
    """In a plan, those that get nothing, or get less because the stock runs out; worst first.

    One that stays below its *at most* while stock that could reach it is left is not among them.
    """
    if solution.time is None:
        return []
    problem = solution.problem
    received = np.array([each.receives for each in solution.receipts], dtype=float)
    short = np.flatnonzero(received < problem.destinations.amounts)
    if short.size and problem.shortage != SHARE and not is_short(problem):
        left = np.rint(problem.sources.upper * problem.scale).tolist()
        for shipment in solution.shipments:
            left[shipment.source] -= round(shipment.amount * problem.scale)
        routes = RouteTable.usable(problem, np.ix_(np.flatnonzero(left), short))
        is_reached = routes.in_time(Deadline(solution.deadline)).any(axis=0)
        short = short[(received[short] == 0) | ~is_reached]
    return _worst_first(solution, short.tolist())


def who_goes_without(solution: Solution) -> str:
    """Names first those who get nothing. Empty if nobody goes without."""
    short, sentences = going_without(solution), []
    if nothing := [each for each in short if not each.receives]:
        sentences.append(_who_gets(solution.problem, nothing, "nothing"))
    if less := short[len(nothing) :]:
        part = f"{shares_in_words(solution, less)} of their demand"
        if len(less) == 1:
            needs = quantity(less[0].needs, solution.problem.goods_unit)
            part = f"only {number(less[0].receives)} of {needs}"
        is_everyone_else = (
            nothing and len(less) > _MOST_NAMED and len(short) == len(solution.receipts)
        )
        sentences.append(
            f"All the others get {part}."
            if is_everyone_else
            else _who_gets(solution.problem, less, part)
        )
        if len(less) > 1 and (rounded := _rounded_share(solution, less)):
            sentences.append(f"In whole units, that comes to as little as {rounded}.")
    return " ".join(sentences)


def shares_in_words(solution: Solution, some: Sequence[Delivery]) -> str:
    """`87%` or `25% to 82%`. Fair shares are told as they are before rounding to whole units."""
    shares = _shares(solution, some)
    return " to ".join(dict.fromkeys(map(percent, (min(shares), max(shares)))))


def _rounded_share(solution: Solution, some: Sequence[Delivery]) -> str:
    """The least share that anyone really gets, if it is well below the least that is told."""
    least = min(each.share for each in some)
    return percent(least) if min(_shares(solution, some)) - least > _NOTICEABLE_ROUNDING else ""


def _shares(solution: Solution, some: Sequence[Delivery]) -> list[float]:
    shares = [each.share for each in some]
    if solution.shares:
        least = np.nan_to_num(solution.problem.destinations[LEAST]).tolist()
        fair = {
            line: float(each.share) for each in solution.shares.levels for line in each.destinations
        }
        shares = [max(fair[line], least[line] / needs) for line, needs, *_ in some]
    return shares


def is_short(problem: Problem) -> bool:
    """Whether all the stock is less than all the need."""
    stock, need = problem.sources.upper, problem.destinations.amounts
    return bool(np.rint(stock * problem.scale).sum() < np.rint(need * problem.scale).sum())


def _worst_first(solution: Solution, lines: Iterable[int]) -> list[Delivery]:
    amounts, found = solution.problem.destinations.amounts.tolist(), []
    for line in lines:
        needs, (receives, arrives) = plain(amounts[line]), solution.receipts[line]
        share = receives / needs if receives < needs else 1
        found.append(Delivery(line, needs, receives, share, arrives))
    return sorted(
        found,
        key=lambda each: (each.share, min(each.receives - each.needs, 0), -(each.arrives or 0)),
    )


def _who_gets(problem: Problem, some: Sequence[Delivery], what: str) -> str:
    """The count comes before the names, so that it shows where a long line is cut off."""
    names = listed([problem.destinations.names[each.destination] for each in some], _MOST_NAMED)
    if len(some) == 1:
        return f"{names} gets {what}."
    if len(some) == len(problem.destinations):
        return "Nobody gets anything." if what == "nothing" else f"Everyone gets {what}."
    return f"{len(some):,} destinations get {what}: {names}."
