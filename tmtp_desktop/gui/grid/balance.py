"""Whether total supply and total demand can be equal, in a sentence."""

import numpy as np

from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, isolated, number, quantity


def _total(amounts: Floats, scale: int) -> float:
    """Adding whole units keeps 0.1 + 0.2 at 0.3."""
    return float(np.nansum(np.rint(amounts * scale)) / scale)


def _bounds(lines: Lines, scale: int) -> tuple[float, float]:
    return _total(lines.lower, scale), _total(lines.upper, scale)


def _told(least: float, most: float) -> str:
    if most == np.inf:
        return f"at least {number(least)}"
    if least == most:
        return number(least)
    return f"{number(least)} to {number(most)}" if least else f"at most {number(most)}"


def balance(problem: Problem) -> Status:
    sides = problem.sources, problem.destinations
    blanks = sum(int(np.isnan(lines.amounts).sum()) for lines in sides)
    if problem.is_blank:
        return Status("Type the travel times, supply and demand, or paste a whole table.")
    (must_send, may_send), (must_get, may_get) = (_bounds(each, problem.scale) for each in sides)
    unit = f" {isolated(problem.goods_unit)}".rstrip()
    supply, demand = _told(must_send, may_send) + unit, _told(must_get, may_get) + unit
    totals = f"Total supply {supply}, total demand {demand}."
    if blanks:
        return Status(f"{totals} {counted(blanks, 'amount')} still to fill in.")
    need = _total(problem.destinations.amounts, problem.scale)
    if need > may_send and (problem.shortage or must_get <= may_send):
        lack = quantity(exact(need) - exact(may_send), problem.goods_unit)
        shared = ", and is shared fairly" if problem.shortage else ""
        return Status(f"{totals} Supply is {lack} below the whole demand{shared}.")
    if must_get > may_send:
        gap = f"supply is {number(exact(must_get) - exact(may_send))} short"
    elif must_send > may_get:
        gap = f"{number(exact(must_send) - exact(may_get))} of the supply has nowhere to go"
    else:
        is_exact = must_send == may_send == must_get == may_get
        return Status(f"{totals} They {'balance' if is_exact else 'can balance'}.", Tone.GOOD)
    return Status(f"{totals} They cannot balance: {gap}.", Tone.BAD)
