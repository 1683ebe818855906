"""The choices in a shortage, what each leads to, and fair shares in words."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tmtp_desktop.analysis.deliveries import deliveries, going_without, shares_in_words
from tmtp_desktop.analysis.deliveries import is_short as is_short
from tmtp_desktop.analysis.explanation import named
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact, significant
from tmtp_desktop.model.edits import Batch, Edit, SetDetails, SetLines
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import DUE, LEAST
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, isolated, number, percent, quantity
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.solution import Level, Solution, Start

_MOST_LEVELS_TOLD = 8


def with_shortage(problem: Problem, share: bool) -> Edit:
    """The edit that shares a shortage fairly, or else sends all the stock by the fastest plan."""
    edits: list[Edit] = [SetDetails(shortage=SHARE * share)]
    sources = np.arange(len(problem.sources))
    if share and is_short(problem) and problem.sources.having(Relation.EXACTLY).all():
        # They had to send everything only so that something would move. Stock may be cut off.
        edits.append(_related(Side.SOURCES, sources, Relation.AT_MOST))
    if not share and is_short(problem):
        limits = np.flatnonzero(~problem.destinations.having(Relation.BETWEEN))
        edits.append(_related(Side.DESTINATIONS, limits, Relation.AT_MOST))
        if problem.sources.lower.sum() == 0:
            edits.append(_related(Side.SOURCES, sources, Relation.EXACTLY))
    return Batch(edits)


def share_what_can_go(problem: Problem) -> Edit | None:
    """Where there is no plan: the edit that shares, and lets what cannot go stay at its source."""
    exactly = np.flatnonzero(problem.sources.having(Relation.EXACTLY))
    if problem.shortage == SHARE and not exactly.size:
        return None
    return Batch([SetDetails(shortage=SHARE), _related(Side.SOURCES, exactly, Relation.AT_MOST)])


def sharing_gives_a_plan(solution: Solution, should_stop: ShouldStop | None = None) -> bool:
    """Whether sharing is the cure for having no plan: it is none for a surplus or a least."""
    problem, proof = solution.problem, solution.proof
    if solution.time is not None or (edit := share_what_can_go(problem)) is None:
        return False
    if proof is None:  # the vehicles are too few, and they can be shared
        return True

    from tmtp_desktop.solver.shares.rounding import without_needs  # late, as in `solve`
    from tmtp_desktop.solver.transport.run import open_loops

    cured, _ = edit.apply(problem)
    request = Request(Start.QUICK, solution.deadline, should_stop=should_stop)
    is_surplus = proof.side is Side.SOURCES and open_loops(cured, request).time is not None
    return not is_surplus and open_loops(without_needs(cured), request).time is not None


def deliver_needs(problem: Problem) -> Edit | None:
    """Where nothing has to move: the edit that delivers each demand, or a fair share of it."""
    lines = problem.destinations
    unmet = np.flatnonzero((lines.lower == 0) & (lines.amounts > 0))
    if problem.shortage == SHARE or not unmet.size:
        return None
    exactly = _related(Side.DESTINATIONS, unmet, Relation.EXACTLY)
    return Batch([exactly, SetDetails(shortage=SHARE)]) if is_short(problem) else exactly


def outcome(
    solution: Solution, before: Solution | None = None, *, after_shortage: bool = False
) -> str:
    """As in `everyone gets 87%, done in 4 h` or `4 get nothing, done in 2 h`.

    If more get nothing than `before`, it says so. With fair shares, or `after_shortage`, it is also
    news that the others get all they need.
    """
    if solution.time is None:
        return "no plan"
    short, parts = going_without(solution), []
    if nothing := left_out(solution):
        were = left_out(before) if before and before.time is not None else nothing
        worse = f" instead of {were:,}" * (0 < were < nothing)
        parts.append(f"{_get(solution, nothing)} nothing{worse}")
    if less := short[nothing:]:
        parts.append(f"{_get(solution, len(less))} {shares_in_words(solution, less)}")
    elif after_shortage or solution.problem.shortage == SHARE:
        served = sum(each.share == 1 for each in deliveries(solution))
        if served and served + nothing == len(solution.receipts):
            parts.append(f"{_get(solution, served)} 100%")
    return ", ".join([*parts, f"done in {duration(solution.time, solution.problem.time_unit)}"])


def left_out(solution: Solution) -> int:
    """How many destinations get nothing of what they need."""
    return sum(not each.receives for each in going_without(solution))


def share_levels(solution: Solution) -> list[str]:
    """A sentence for each share below 100%, lowest first: who gets it, and why no more."""
    levels = [each for each in solution.shares.levels if each.share < 1] if solution.shares else []
    left = [
        exact(each) if each < np.inf else None for each in solution.problem.sources.upper.tolist()
    ]
    sentences: list[str] = []
    for level in levels[:_MOST_LEVELS_TOLD]:
        # Those with a smaller share are served first, and the rest is all that this level has.
        for pool in level.pools:
            for source, units in pool.units.items():
                if (had := left[source]) is not None:
                    left[source] = had - Fraction(
                        units, level.share.denominator * solution.problem.scale
                    )
        emptied = all(left[source] == 0 for source in level.sources)
        sentences.append(_level(solution, level, emptied=emptied, is_lowest=not sentences))
    if rest := levels[_MOST_LEVELS_TOLD:]:
        count = sum(len(level.destinations) for level in rest)
        sentences.append(
            f"Shares from {percent(rest[0].share)} up go to {counted(count, 'more destination')}."
        )
    return sentences + _rounding(solution, levels)


def _rounding(solution: Solution, levels: Sequence[Level]) -> list[str]:
    """Why a list of what each receives shows other shares than the fair ones, if it does."""
    problem, receipts = solution.problem, solution.receipts
    needs, least = problem.destinations.amounts, problem.destinations[LEAST]
    if not any(
        percent(receipts[line].receives / needs[line]) != percent(level.share)
        for level in (levels if solution.time is not None else ())
        for line in level.destinations
        if needs[line] and receipts[line].receives != least[line]
    ):
        return []
    step = f"whole {isolated(problem.goods_unit) or 'units'}"
    if problem.scale > 1:
        step = quantity(1 / problem.scale, problem.goods_unit)
    return [f"Amounts are rounded to {step}, so some get a little more or less than that."]


def _level(solution: Solution, level: Level, *, emptied: bool, is_lowest: bool) -> str:
    problem, lines, members = solution.problem, solution.problem.destinations, level.destinations
    ranges = (line for line in members if lines[LEAST][line] > 0)
    kept = [at for at in ranges if exact(lines.lower[at]) > level.share * exact(lines.amounts[at])]
    stock = quantity(level.units / problem.scale, problem.goods_unit)
    them, sources = "it" if len(members) == 1 else "them", named(problem.sources, level.sources)
    if not level.sources and solution.shares and solution.shares.by_vehicles:
        cause = f"no vehicle brings {them} anything in time"
    elif not level.sources:
        is_timed = solution.deadline is not None or DUE in lines.fields
        cause = f"no stock can reach {them}{' in time' * is_timed}"
    elif solution.shares and solution.shares.by_vehicles and not emptied:
        cause = f"the vehicles bring {them} only {stock} in time"
    elif not emptied:
        cause = f"the routes to {them} can bring only {stock} in time"
    elif len(members) == len(lines) and len(level.sources) == len(problem.sources):
        demand = number(significant(lines.amounts.sum()))
        cause = f"there is a stock of {stock} for a demand of {demand}"
    elif is_lowest and problem.sources.upper.all():
        reach, has = ("reaches", "it has") if len(level.sources) == 1 else ("reach", "they have")
        cause = f"only {sources} {reach} {them} and {has} {stock}"
    else:
        cause = f"all the stock that is left for {them} is {stock} at {sources}"
    sharing = sorted({*members} - {*kept})
    who = f"{named(lines, sharing)} {'gets' if len(sharing) == 1 else 'get'}"
    if len(sharing) == len(lines) > 1:
        who = "Everyone gets"
    sentences = [f"{who} {percent(level.share)}, because {cause}."] if sharing else []
    if kept:
        keep = (
            "keeps its least, which is" if len(kept) == 1 else "keep their least amounts, which are"
        )
        sentences.append(f"{named(lines, kept)} {keep} more than {percent(level.share)}.")
    return " ".join(sentences)


def lower_bounds(problem: Problem, side: Side) -> Floats:
    """What must move. Where a shortage is shared, only a range binds a destination."""
    if side is Side.DESTINATIONS and problem.shortage == SHARE:
        return np.nan_to_num(problem.destinations[LEAST])
    return problem.lines(side).lower


def as_demands(problem: Problem, amounts: Sequence[float] | Floats) -> Problem:
    """With no sharing, and each destination to get exactly its one of `amounts`."""
    count = problem.shape[1]
    exactly = SetLines(Side.DESTINATIONS, range(count), None, [Relation.EXACTLY] * count, amounts)
    return exactly.apply(replace(problem, shortage=""))[0]


def _related(side: Side, lines: np.ndarray, relation: Relation) -> Edit:
    return SetLines(side, lines.tolist(), relations=[relation] * len(lines))


def _get(solution: Solution, count: int) -> str:
    if count == len(solution.problem.destinations) > 1:
        return "everyone gets"
    return f"{count:,} {'gets' if count == 1 else 'get'}"
