"""Whether total supply and total demand can be equal, in a sentence."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from tmtp_desktop.gui.grid.sheet import Sheet
from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.text import counted, number


@dataclass(frozen=True)
class _Total:
    """What one side can add up to. `most` is None where it has no upper limit."""

    least: Fraction
    most: Fraction | None

    @classmethod
    def of(cls, lines: Lines, decimals: int) -> Self:
        scale = 10**decimals
        units = np.rint(np.nan_to_num(lines.amounts) * scale).astype(np.int64)
        least = Fraction(int(units[~lines.having(Relation.AT_MOST)].sum()), scale)
        is_open = Relation.AT_LEAST in lines.relations
        return cls(least, None if is_open else Fraction(int(units.sum()), scale))

    def __str__(self) -> str:
        if self.most is None:
            return f"at least {number(self.least)}"
        if self.least == self.most:
            return number(self.least)
        if self.least == 0:
            return f"at most {number(self.most)}"
        return f"{number(self.least)} to {number(self.most)}"


def balance(sheet: Sheet) -> Status:
    problem = sheet.problem
    sides = problem.sources, problem.destinations
    blanks = sum(int(np.isnan(lines.amounts).sum()) for lines in sides)
    if sheet.problem.is_blank:
        return Status("Type the travel times, supply and demand, or paste a whole table.")
    supply, demand = (_Total.of(lines, problem.decimals) for lines in sides)
    totals = f"Total supply {supply}, total demand {demand}."
    if blanks:
        return Status(f"{totals} {counted(blanks, 'amount')} still to fill in.")
    if supply.most is not None and demand.least > supply.most:
        gap = f"supply is {number(demand.least - supply.most)} short"
    elif demand.most is not None and supply.least > demand.most:
        gap = f"{number(supply.least - demand.most)} of the supply has nowhere to go"
    else:
        is_exact = supply == demand and supply.least == supply.most
        return Status(f"{totals} They {'balance' if is_exact else 'can balance'}.", Tone.GOOD)
    return Status(f"{totals} They cannot balance: {gap}.", Tone.BAD)
