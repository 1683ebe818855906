"""Whether total supply and total demand can be equal, in a sentence."""

import numpy as np

from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, number


def _bounds(lines: Lines, scale: int) -> list[float]:
    """The least and the most that a side can add up to. Whole units keep 0.1 + 0.2 at 0.3."""
    return [np.nansum(np.rint(each * scale)) / scale for each in (lines.lower, lines.upper)]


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
    totals = f"Total supply {_told(must_send, may_send)}, total demand {_told(must_get, may_get)}."
    if blanks:
        return Status(f"{totals} {counted(blanks, 'amount')} still to fill in.")
    if must_get > may_send:
        gap = f"supply is {number(exact(must_get) - exact(may_send))} short"
    elif must_send > may_get:
        gap = f"{number(exact(must_send) - exact(may_get))} of the supply has nowhere to go"
    else:
        is_exact = must_send == may_send == must_get == may_get
        return Status(f"{totals} They {'balance' if is_exact else 'can balance'}.", Tone.GOOD)
    return Status(f"{totals} They cannot balance: {gap}.", Tone.BAD)
