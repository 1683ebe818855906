"""The words and figures on a scene, and the longer ones of its tooltips."""

import math
from functools import lru_cache

from tmtp_desktop.analysis.explanation import MOVED
from tmtp_desktop.gui.replay.excerpt import Spot
from tmtp_desktop.gui.replay.scene import Blocked, LineState, RouteState, Scene
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import TimeForm, counted, duration, isolated, moment, number

_LONGEST_TIME = 7
_WHY_BLOCKED = {
    Blocked.FULL: "It is at its capacity.",
    Blocked.TOO_SLOW: "Anything more on it would arrive too late to help.",
    Blocked.OUT_OF_TRIPS: "One more trip would arrive too late to help.",
    Blocked.PAST_DUE: "Anything more on it would arrive after its due time.",
    Blocked.CLOSED: "Its source or its destination is done, so it has left the reduced table.",
}


def amount_label(state: RouteState | LineState) -> str:
    """`80`, `+40` or `80 + 40`. In a loop that is not yet allowed, `80 + θ`."""
    if not state.sign:
        return number(state.amount)
    sign, theta = "+" if state.sign > 0 else "−", number(abs(state.change)) if state.change else "θ"
    return f"{number(state.amount)} {sign} {theta}" if state.amount else sign + theta


def entry_label(time: float, form: TimeForm = number) -> str:
    """Long decimals are cut, visibly. The tooltip has them all."""
    return "–" if math.isnan(time) else _cut(time, form)


@lru_cache(maxsize=4096)  # an animation asks again for every picture
def _cut(time: float, form: TimeForm) -> str:
    text = form(time)
    kept = max(_LONGEST_TIME - 1, text.find(".") + 2)
    return f"{text[:kept]}…" if "." in text and len(text) > kept + 1 else text


def brief_moment(time: float, problem: Problem) -> str:
    """For a narrow space: `2 h 15 min` leaves out its seconds."""
    if not problem.time_unit:
        return entry_label(time)
    return " ".join(moment(time, problem).split()[:4])


def limits_label(route: RouteState) -> str:
    """The trips and the capacity, as in `3 → 2 trips, max 90`."""
    parts = []
    if route.trips is not None:
        before, after = route.trips
        changing = f"{before:,} → " if 0 != before != after else ""
        parts.append(changing + counted(after, "trip"))
    if route.capacity is not None and route.blocked is not Blocked.NO_ROUTE:
        parts.append(f"max {number(route.capacity)}")
    return ", ".join(parts)


def description(scene: Scene, spot: Spot) -> str:
    """All that is known of a cell, or of a line's margin, in sentences."""
    state = scene.at(spot)
    if isinstance(state, LineState):
        side = Side.SOURCES if spot[1] == scene.shape[1] else Side.DESTINATIONS
        sentences = _of_line(state, side, scene)
    else:
        name = " → ".join(isolated(scene.lines[side][spot[side]].name) for side in Side)
        sentences = _of_route(state, name, scene.problem)
    if state.change:
        verb = "adds" if state.change > 0 else "takes off"
        sentences.append(f"This step {verb} {number(abs(state.change))}.")
    if state.sets_theta:
        sentences.append("This is what limits θ.")
    return "\n".join(sentences)


def _of_line(line: LineState, side: Side, scene: Scene) -> list[str]:
    sentences = [f"{isolated(line.name)} has {MOVED[side].lower()} {number(line.amount)}."]
    terms = zip(scene.headings[side], line.terms, strict=True)
    sentences += [f"{heading}: {term}." for heading, term in terms if term]
    if line.penalty is not None and line.penalty >= 0:
        what = "least entry" if scene.is_reducing else "penalty, the least entry above zero,"
        sentences.append(f"Its {what} is {duration(line.penalty, scene.problem.time_unit)}.")
    if line.in_proof:
        sentences.append("It is part of the proof.")
    return sentences


def _of_route(route: RouteState, name: str, problem: Problem) -> list[str]:
    unit = problem.time_unit
    if route.blocked is Blocked.NO_ROUTE:
        return [f"{name}: no route."]
    sentences = [f"{name} takes {duration(route.time, unit)}."]
    if route.arrival is not None:
        trips = f" in {counted(route.trips[0], 'trip')}" if route.trips else ""
        last = ", the last of the plan" if route.is_slowest else ""
        sentences.append(
            f"It carries {number(route.amount)}{trips}, "
            f"done at {moment(route.arrival, problem)}{last}."
        )
    if route.capacity is not None:
        sentences.append(f"Its capacity is {number(route.capacity)}.")
    if route.reduced is not None:
        sentences.append(f"In the reduced table it is {duration(route.reduced, unit)}.")
    if route.is_terminal:
        sentences.append("It is a terminal cell: an arm of the loop ends here.")
    if route.blocked is not None:
        sentences.append(_WHY_BLOCKED[route.blocked])
    return sentences
