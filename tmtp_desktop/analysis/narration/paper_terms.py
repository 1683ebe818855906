"""A frame in the terms of Agarwal and Sharma's paper: its tables, its rules, and where they end."""

from collections.abc import Sequence

import numpy as np

from tmtp_desktop.analysis.narration.limits import is_shared, line_name
from tmtp_desktop.analysis.narration.start import Opening
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import duration, listed, number
from tmtp_desktop.solver.routes import RouteTable
from tmtp_desktop.solver.solution import Start
from tmtp_desktop.solver.step import Cause, Phase, Route, Standing, Step, TieRule, from_units

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

OPENINGS = {
    Opening.ROWS: "This is the paper’s step 1.",
    Opening.COLUMNS: "This is the paper’s step 2.",
    Opening.PENALTIES: "The paper’s step 3 calls the penalties non-zero minima, R and C.",
}
_TABLE_3_1 = ("≤≤", "=≥", "≥≥", "≤≥", "≥≤", "==", "=≤", "≤=", "≥=")
_TIES = {
    TieRule.SINGLE_ZERO: "By the paper’s remark 1, a line with a single zero wins.",
    TieRule.MORE_OWED: "The paper leaves that open; here a cell wins if both its lines are short.",
    TieRule.AT_LEAST_SOURCE: "The paper leaves that open; here a ≥ row wins.",
    TieRule.FIRST: "The paper leaves that open; here the first row wins, then the first column.",
}
_SURPLUS, _NONE, _AT_MOST = Standing.SURPLUS, Standing.NO_SURPLUS, Standing.AT_MOST
_TABLE_3_2 = {
    (_SURPLUS, _SURPLUS): "1(a): {row} and {column} each have a surplus, so neither needs θ back",
    (_NONE, _SURPLUS): "1(b): only {column} has a surplus, so θ must shift along the row",
    (_SURPLUS, _NONE): "1(c): only {row} has a surplus, so θ must shift along the column",
    (_NONE, _NONE): "1(d): neither {row} nor {column} has a surplus, so θ must shift along both",
    (_SURPLUS, _AT_MOST): "2(a): {row} has a surplus and {column} is ≤, so neither needs θ back",
    (_NONE, _AT_MOST): "2(b): {column} is ≤ and {row} has no surplus, so θ must shift along the "
    "row",
    (_AT_MOST, _SURPLUS): "3(a): {row} is ≤ and {column} has a surplus, so neither needs θ back",
    (_AT_MOST, _NONE): "3(b): {row} is ≤ and {column} has no surplus, so θ must shift along the "
    "column",
    (_AT_MOST, _AT_MOST): "4: {row} and {column} are both ≤, so neither needs θ back",
}
_BEYOND = {
    Phase.REPAIR: "Beyond the paper, which takes the first plan to keep every limit already.",
    Phase.IMPROVE: "Beyond the paper, whose loops all start at a slowest cell.",
    Phase.REFINE: "Beyond the paper, which does not weigh the total. A min-cost flow found the "
    "best plan, and the way to it is split into shifts.",
    Phase.KEEP: "Beyond the paper, which does not choose among equally good plans.",
    Phase.FLEET: "Beyond the paper, in which each route takes one trip of any size.",
}
_CONDITIONS = {
    (False, False): "(i) holds for {}: no cell in its row or its column is faster.",
    (True, False): "(ii) holds for {}: only its row has faster cells, and no loop can be "
    "completed through them.",
    (False, True): "(iii) holds for {}: only its column has faster cells, and no loop can be "
    "completed through them.",
    (True, True): "(iv) holds for {}: its row and its column have faster cells, but no loop can "
    "be completed through them.",
}


def z_value(problem: Problem, rank: int, time: float) -> str:
    """As in `Z⁽¹⁾ = 9 h`."""
    return f"Z⁽{str(rank).translate(_RAISED)}⁾ = {duration(time, problem.time_unit)}"


def plan_terms(problem: Problem, rank: int, last: Step) -> str:
    """`last` is the step that led to the plan."""
    figures = f"{z_value(problem, rank, last.time)}, with Σx = {number(last.load)} at that time"
    return f"{figures}." if rank else f"This is the initial solution: {figures}."


def optimality_condition(problem: Problem, routes: Sequence[Route], time: float) -> list[str]:
    """Which of section 3.4 holds for a plan whose slowest `routes` no loop can relieve."""
    if not routes:
        return []
    slowest = routes[0]
    lines = np.s_[slowest[0] : slowest[0] + 1, :], np.s_[:, slowest[1] : slowest[1] + 1]
    faster = [(RouteTable.usable(problem, each).first_arrivals < time).ravel() for each in lines]
    # With several trips, the cell's own first one is faster too.
    in_row, in_column = (np.delete(faster[side], slowest[side.other]).any() for side in Side)
    condition = _CONDITIONS[bool(in_row), bool(in_column)].format(_cell(problem, slowest))
    others = ["No other slowest cell can be relieved either."] * (len(routes) > 1)
    return [f"The paper’s optimality condition {condition}", *others]


def allocation_terms(replay: Replay, index: int, start: Start) -> list[str]:
    problem, step = replay.problem, replay.steps[index]
    if start is not Start.PAPER and step.reduction is None:
        return ["Beyond the paper: this start takes the place of its steps 1 to 4."]
    route = step.cells[0][:2]
    rests = [_rest(replay, index, side, route[side]) for side in Side]
    (supply, left), (demand, needed) = rests
    row = f"Table 3.1, row {_TABLE_3_1.index(supply + demand) + 1} ({supply}, {demand})"
    if step.limit and step.limit.cause is Cause.FULL:
        told = [f"{row} would assign min(a, b). The route’s own limit is beyond the paper."]
    elif left is None or needed is None:
        told = [f"{row}: assign min(a, b). A fair share counts as =, and is beyond the paper."]
    elif left and needed:
        told = [f"{row}: assign min({number(left)}, {number(needed)}) = {number(step.theta)}."]
    else:
        met = Side.DESTINATIONS if left else Side.SOURCES
        name = line_name(problem, met, route[met])
        told = [f"{row}: {name} has met its amount and may pass it, so only the other one counts."]
    told += _idle_zeros(problem, step)
    if step.reduction and (tie := step.reduction.tie):
        told += [f"The zero at {problem.route_name(*tie.rival)} ties with it.", _TIES[tie.rule]]
    return told


def _idle_zeros(problem: Problem, step: Step) -> list[str]:
    """The zeros of the deciding line that are no candidates, since they would be assigned 0."""
    if (table := step.reduction) is None or problem.shortage:
        return []
    side, chosen = table.deciding, step.cells[0][:2]
    zeros = ((table.sources[i], table.destinations[j]) for i, j in np.argwhere(table.entries == 0))
    idle = [
        problem.route_name(*zero)
        for zero in zeros
        if zero[side] == chosen[side]
        and all(problem.lines(own).relations[zero[own]] is Relation.AT_MOST for own in Side)
    ]
    return [f"Row 1 (≤, ≤) would assign 0 to the zero at {listed(idle)}."] if idle else []


def loop_terms(problem: Problem, step: Step, *, by_hand: bool = False) -> list[str]:
    if step.relief is None or step.relieved is None:
        is_rounding = step.phase is Phase.IMPROVE and step.relieved is None
        return ["Beyond the paper, which has no shares." if is_rounding else _BEYOND[step.phase]]
    row, column = (line_name(problem, side, step.relieved[side]) for side in Side)
    case = _TABLE_3_2[step.relief.standings].format(row=row, column=column)
    told = [f"(p, q) is {_cell(problem, step.relieved)}.", f"Table 3.2, case {case}."]
    if terminals := terminal_cells(step):
        names = listed([_cell(problem, each) for each in terminals])
        told.append(f"Terminal cells: {names}." if terminals[1:] else f"Terminal cell: {names}.")
    elif step.ends:
        told.append("One cell is no loop: the paper’s have two or more. Here θ is just taken off.")
    else:
        told.append("The two arms meet, so the loop is closed and has no terminal cell.")
    if step.relief.is_tied and not by_hand:
        told.append("Another cell is just as slow. Such ties are tried by row, then by column.")
    if step.relief.had_other_ends:
        told.append(
            "An arm could end in several lines. A ≥ line wins, by section 3.3, and among lines "
            "of one kind the faster cell does."
        )
    return told


def terminal_cells(step: Step) -> list[Route]:
    """Where the arms of a loop of the paper's end. An arm with no cells has none."""
    if step.relief is None or not step.ends:
        return []
    return sorted({cell[:2] for cell in (step.cells[0], step.cells[-1])} - {step.relieved})


def _cell(problem: Problem, route: Route) -> str:
    return f"{problem.route_name(*route)} ({route[0] + 1}, {route[1] + 1})"


def _rest(replay: Replay, done: int, side: Side, line: int) -> tuple[str, float | None]:
    """A line's relation and what is left of its amount. A range is ≥ until it has its least."""
    problem, lines = replay.problem, replay.problem.lines(side)
    if is_shared(problem, side):
        return Relation.EXACTLY.symbol, None
    moved, relation = replay.totals(done, side).item(line), lines.relations[line]
    if relation is Relation.BETWEEN:
        is_owed = moved < round(lines.lower[line] * problem.scale)
        relation = Relation.AT_LEAST if is_owed else Relation.AT_MOST
    amount = (lines.upper if relation is Relation.AT_MOST else lines.lower)[line]
    return relation.symbol, from_units(max(0, round(amount * problem.scale) - moved), problem.scale)
