"""What an answer claims about each of its measures, and the evidence for it."""

from collections.abc import Mapping
from enum import Enum, StrEnum, auto
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.side import Side


class Criterion(StrEnum):
    """What plans are ranked by."""

    TIME = "time"
    LOAD = "load"
    TRIPS = "trips"
    TOTAL = "total"


class Proof(NamedTuple):
    """A group of lines that must move `required`, where the routes allow only `possible`.

    For an optimal plan, what arrives before its time counts. For an infeasible problem, all routes
    count, or what arrives by the deadline.
    """

    side: Side
    members: tuple[int, ...]
    required: float
    possible: float


Prices = tuple[Ints, Ints]
"""A dual value for each source and each destination."""


class Certificate(NamedTuple):
    """The prices that show no plan has a smaller load, or with that load a smaller total."""

    load_prices: Prices | None
    total_prices: Prices
    cost_scale: int


class Argument(Enum):
    """Evidence that the checker does not work out again."""

    OPEN_LOOPS = auto()
    """No loop is left that would gain."""
    SEARCH = auto()
    """A count, or HiGHS, has ruled out the better timetables whose trips have one stop."""


class Claim(NamedTuple):
    """A plan's `value` by one criterion. No plan at all is below `bound`, if that is known.

    With `evidence`, no plan is better among those that are as good by the criteria ranked before
    this one. If there is no `value`, the evidence shows that no plan exists.
    """

    criterion: Criterion
    value: float | Fraction | None
    bound: Fraction | None = None
    evidence: Proof | Certificate | Argument | None = None

    @property
    def is_proven(self) -> bool:
        return self.evidence is not None

    @property
    def gap(self) -> Fraction:
        """The most that is known to be left to gain."""
        if self.value is None or self.bound is None:
            return Fraction()
        return Fraction(self.value) - self.bound


Claims = Mapping[Criterion, Claim]


def claims_of(*claims: Claim) -> Claims:
    return {claim.criterion: claim for claim in claims}


def no_plan(
    evidence: Proof | Argument | None, bound: Fraction | None = None
) -> dict[Criterion, Claim]:
    """Without `evidence`, a plan may yet exist."""
    return {Criterion.TIME: Claim(Criterion.TIME, None, bound, evidence)}
