"""One picture of a replay, with its words. Nothing is worked out until it is asked for."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from tmtp_desktop.analysis.explanation import slowest_routes
from tmtp_desktop.analysis.narration import (
    PHASE_NAMES,
    conclude,
    paper_terms,
    plan_sentences,
    sentences,
    step_kind,
    step_title,
)
from tmtp_desktop.analysis.narration.start import OPENING_TITLES, Opening, opening_sentences
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.limits import MAX_DECIMALS
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.solution import Solution, Start, Status
from tmtp_desktop.solver.step import Limit, Phase, Reduction, Route, Step

_ANSWER_TITLES = {Status.OPTIMAL: "The best plan", Status.INFEASIBLE: "No plan exists"}


class ShownReduction(NamedTuple):
    """A part of the reduced table. `lines` and `penalties` are indexed by side."""

    lines: tuple[tuple[int, ...], tuple[int, ...]]
    entries: Floats
    penalties: tuple[Floats, Floats]
    deciding: Side | None

    @classmethod
    def of(cls, table: Reduction) -> Self:
        penalties = table.source_penalties, table.destination_penalties
        return cls((table.sources, table.destinations), table.entries, penalties, table.deciding)


@dataclass(frozen=True)
class Frame:
    """The plan after `done` steps, with the marks of `step` if one is about to be taken."""

    replay: Replay
    done: int
    solution: Solution | None = None
    """Where the steps lead, once that is known."""
    step: Step | None = None
    rank: int | None = None
    """The k of the paper's Z⁽ᵏ⁾, on a plan that has one."""

    @property
    def problem(self) -> Problem:
        return self.replay.problem

    @property
    def demands(self) -> dict[str, Lines]:
        """By heading: what the destinations need, and what the loops hold them to instead."""
        demands = {"Demand": self.problem.destinations}
        if self.solution and (shares := self.solution.shares) and shares.levels:
            demands["Fair share"] = shares.ranged.destinations
        return demands

    @property
    def last(self) -> Step | None:
        """The step that led to the plan."""
        return self.replay.steps[self.done - 1] if self.done else None

    @property
    def figures(self) -> tuple[float, float] | None:
        """The time and the load of the plan that is drawn."""
        return self.last and (self.last.time, self.last.load)

    @property
    def about(self) -> Step | None:
        """The step whose lines are to be in view, if the table does not fit."""
        return self.step

    @property
    def slowest(self) -> list[Route]:
        return self.replay.slowest(self.done)

    @property
    def proof(self) -> Proof | None:
        """That no plan is faster than the one that is drawn, if the frame shows it."""
        return None

    @property
    def dead_ends(self) -> list[Limit]:
        """The lines at which an arm of the step ends, and may not."""
        return []

    @property
    def is_finished(self) -> bool:
        """Whether the plan that is drawn keeps every limit."""
        return False

    @property
    def reduction(self) -> ShownReduction | None:
        table = self.step.reduction if self.step else None
        return ShownReduction.of(table) if table else None

    @property
    def z_value(self) -> str:
        if self.rank is None or self.last is None:
            return ""
        return paper_terms.z_value(self.problem, self.rank, self.last.time)

    @property
    def counter(self) -> str:
        raise NotImplementedError

    @property
    def title(self) -> str:
        """A few words, for a list."""
        raise NotImplementedError

    @property
    def heading(self) -> str:
        return self.title

    def sentences(self) -> list[str]:
        """In the planner's words."""
        raise NotImplementedError

    def terms(self) -> list[str]:
        """In the paper's."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class OpeningFrame(Frame):
    opening: Opening

    @property
    def about(self) -> Step:
        return self.replay.steps[0]

    @property
    def reduction(self) -> ShownReduction:
        """Until the penalties are found, a line's is what is about to be subtracted, or NaN."""
        table = self.replay.steps[0].reduction
        assert table is not None
        if self.opening is Opening.PENALTIES:
            return ShownReduction.of(table)
        rows, columns = table.subtracted
        of_rows = self.opening is Opening.ROWS
        entries = np.round(table.entries + columns + rows[:, None] * of_rows, MAX_DECIMALS)
        least = np.where(of_rows, rows, np.nan), np.where(of_rows, np.nan, columns)
        return ShownReduction((table.sources, table.destinations), entries, least, None)

    @property
    def counter(self) -> str:
        return "Before step 1"

    @property
    def title(self) -> str:
        return OPENING_TITLES[self.opening]

    @property
    def heading(self) -> str:
        return f"{PHASE_NAMES[Phase.START]}: {self.title.lower()}"

    def sentences(self) -> list[str]:
        return opening_sentences(self.problem, self.replay.steps[0], self.opening)

    def terms(self) -> list[str]:
        return [paper_terms.OPENINGS[self.opening]]


@dataclass(frozen=True, kw_only=True)
class StepFrame(Frame):
    step: Step
    start: Start

    @property
    def is_finished(self) -> bool:
        return self.step.phase not in (Phase.START, Phase.REPAIR) and not self.step.continues

    @property
    def counter(self) -> str:
        return f"Step {self.done + 1:,} of {len(self.replay.steps):,}"

    @property
    def title(self) -> str:
        return step_title(self.problem, self.step)

    @property
    def heading(self) -> str:
        return f"{PHASE_NAMES[self.step.phase]}: {step_kind(self.step)}"

    def sentences(self) -> list[str]:
        return sentences(self.problem, self.replay.steps, self.done, self.start)

    def terms(self) -> list[str]:
        if self.step.phase is Phase.START:
            return paper_terms.allocation_terms(self.replay, self.done, self.start)
        return paper_terms.loop_terms(self.problem, self.step)


@dataclass(frozen=True, kw_only=True)
class PlanFrame(Frame):
    """The first finished plan, or the one after a loop of the paper's, with no loop on it."""

    before: Step | None
    """The step that led to the plan before this one."""

    @property
    def about(self) -> Step | None:
        return self.before and self.last

    @property
    def is_finished(self) -> bool:
        return True

    @property
    def counter(self) -> str:
        return f"After step {self.done:,}"

    @property
    def is_faster(self) -> bool:
        return bool(self.before and self.last and self.last.time < self.before.time)

    @property
    def title(self) -> str:
        if self.before is None:
            return "The first plan"
        return "A faster plan" if self.is_faster else "Less arrives last"

    def sentences(self) -> list[str]:
        assert self.last is not None
        return plan_sentences(self.problem, self.last, self.slowest)

    def terms(self) -> list[str]:
        is_last = self.replay.steps[self.done].phase is not Phase.IMPROVE
        return z_terms(self) + (_condition(self) if is_last else [])


@dataclass(frozen=True, kw_only=True)
class AnswerFrame(Frame):
    solution: Solution

    @property
    def figures(self) -> tuple[float, float] | None:
        """A fleet's answer has others than its last step."""
        time, load = self.solution.time, self.solution.load
        return None if time is None or load is None else (time, load)

    @property
    def slowest(self) -> list[Route]:
        return sorted(slowest_routes(self.solution))

    @property
    def proof(self) -> Proof | None:
        return self.solution.proof

    @property
    def is_finished(self) -> bool:
        return bool(self.solution.shipments)

    @property
    def counter(self) -> str:
        return "Result"

    @property
    def title(self) -> str:
        return _ANSWER_TITLES.get(self.solution.status, "The best plan found")

    def sentences(self) -> list[str]:
        return [conclude(self.solution)]

    def terms(self) -> list[str]:
        if self.solution.time is None:
            return ["The paper tests for a plan in section 3.1.1. The proof holds with any limits."]
        if self.solution.is_searched:
            return ["Beyond the paper: a search planned the trips."]
        if self.solution.deadline is not None:
            return ["Beyond the paper, which has no deadline."]
        return z_terms(self) + _condition(self)


def z_terms(frame: Frame) -> list[str]:
    if frame.rank is None or frame.last is None:
        return []
    told = paper_terms.plan_terms(frame.problem, frame.rank, frame.last)
    is_papers = not frame.rank and frame.replay.steps[0].reduction
    return [told, "The paper calls it the I.B.F.S."] if is_papers else [told]


def _condition(frame: Frame) -> list[str]:
    """For a plan at which the loops have ended. By a deadline, they end before it is fastest."""
    if frame.solution is None or frame.solution.deadline is not None or frame.last is None:
        return []
    return paper_terms.optimality_condition(frame.problem, frame.slowest, frame.last.time)
