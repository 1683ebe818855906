"""Which parts a report has. Printing, the PDF export and the command line all choose here."""

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, Self

from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution


class Part(Enum):
    QUESTION = auto()
    EMPTY_PLAN = auto()
    """A grid to work in, if it fits under the question."""
    DISPATCH = auto()
    """The summary, and the sheets of the plan that it tells of."""
    STEPS = auto()
    ANSWER = auto()


Parts = tuple[Part, ...]
FOR_DISPATCH: Parts = (Part.DISPATCH,)
WITH_STEPS: Parts = Part.DISPATCH, Part.STEPS
QUESTION_ALONE: Parts = Part.QUESTION, Part.EMPTY_PLAN
WORKED_SOLUTION: Parts = Part.QUESTION, Part.STEPS, Part.ANSWER


class Report(NamedTuple):
    """The parts in their order, what was asked, and the answer if a part needs it."""

    parts: Parts
    problem: Problem
    deadline: Fraction | None = None
    fewest_trips: bool = False
    solution: Solution | None = None

    @classmethod
    def of(cls, solution: Solution, parts: Parts = FOR_DISPATCH) -> Self:
        return cls(parts, solution.problem, solution.deadline, solution.is_searched, solution)
