"""The map's labels, and the sentences of its tooltips."""

from collections.abc import Callable

from tmtp_desktop.analysis.explanation import MOVE, limit_in_words
from tmtp_desktop.gui.map.scene import Barrier, Flow, Place, Scene, Thing
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, isolated, moment, number, percent, quantity
from tmtp_desktop.solver.solution import Solution


def signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{number(abs(change))}"


def place_label(scene: Scene, index: int, shorten: Callable[[str], str]) -> str:
    place, share = scene.place(index), scene.shares.item(index)
    name = shorten(scene.name(place))
    if scene.cut_off[index]:
        return f"{name} · cut off"
    if share < 1:
        return f"{name} · {percent(share) if share else 'nothing'}"
    for end in scene.step.ends if scene.step else ():
        if (end.side, end.line) == place:
            way = "more" if end.change > 0 else "less"
            return f"{name} {MOVE[end.side]}s {number(abs(end.change))} {way}"
    return name


def slowest_label(solution: Solution) -> str:
    return f"last · {moment(solution.time or 0, solution.problem)}"


def describe(scene: Scene, thing: Thing) -> str:
    if isinstance(thing, Barrier):
        return f"{state_of(thing.closure)}: {isolated(thing.closure.label)}"
    return "\n".join(_of_flow(scene, thing) if isinstance(thing, Flow) else _of_place(scene, thing))


def state_of(closure: Closure) -> str:
    return "Closed" if closure.is_closed else f"Takes {number(closure.slowdown)} times as long"


def _of_place(scene: Scene, place: Place) -> list[str]:
    problem, index, (side, line) = scene.problem, scene.index(place), place
    lines, solution = problem.lines(side), scene.solution
    told = [isolated(scene.name(place))]
    if lines.amounts[line] >= 0:
        told.append(f"Its {side.amount_noun} is {limit_in_words(problem, side, line)}.")
    if scene.cut_off[index]:
        told.append("It is cut off: it has no route.")
    if solution and solution.time is not None and not scene.is_outdated and not scene.is_replayed:
        own = [each for each in solution.shipments if each.route[side] == line]
        moved = round(sum(each.amount for each in own), problem.decimals)
        sentence = f"It {MOVE[side]}s {quantity(moved, problem.goods_unit) if own else 'nothing'}"
        if own and side is Side.DESTINATIONS:
            sentence += f" by {moment(max(each.time for each in own), problem)}"
        told.append(f"{sentence}.")
    if scene.in_proof[index]:
        told.append("It is part of the proof.")
    return told


def _of_flow(scene: Scene, flow: Flow) -> list[str]:
    assert scene.solution is not None
    problem = scene.solution.problem
    told = [
        problem.route_name(*flow.route),
        f"It takes {duration(problem.times.item(flow.route), problem.time_unit)}, "
        f"and carries {quantity(flow.amount, problem.goods_unit)}.",
    ]
    if flow.change:
        told.append(f"This step: {signed(flow.change)}.")
    for each in () if scene.is_replayed else scene.solution.shipments:
        if each.route == flow.route:
            what = "It" if each.trips == 1 else f"The last of {counted(each.trips, 'trip')}"
            last = ", the last of the plan" * flow.is_slowest
            told.append(f"{what} arrives at {moment(each.time, problem)}{last}.")
    return told
