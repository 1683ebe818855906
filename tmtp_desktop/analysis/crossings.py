"""Where a plan leaves the road, in words: its ferries, and straight lines that may be no way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Obstacle
from tmtp_desktop.model.roads_edits import Timing, cut_off, sailings
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed
from tmtp_desktop.solver.step import Route

_TAKING = {
    Timing.GUESSED: "{shipments} {ferry}, whose time is a guess: {routes}.",
    Timing.TIMETABLED: "{shipments} {ferry}, whose time is timetabled: {routes}.",
    Timing.TYPED: "{shipments} {ferry}, within a time that was typed: {routes}.",
}
_ONLY_AVOIDED = "Only {ferry} reaches {places}, and ferries are avoided."
_ONLY_FORBIDDEN = "Only {ferry} reaches {places}, and it takes no {vehicle}."
_ROUTES_AVOIDED = "Avoiding ferries rules out {routes}."
_ROUTES_FORBIDDEN = "{routes} would need {ferry} that takes no {vehicle}."
_STRAIGHT_LINES = {
    Obstacle.RIVER: "The last stretch to {places} is a straight line across a river.",
    Obstacle.DISTANCE: "The last stretch to {places} is a straight line, far from any road.",
    Obstacle.ROAD: (
        "The last stretch to {places} is a straight line, "
        "as a {vehicle} cannot reach or use the nearest road."
    ),
}


def ferries_in_words(problem: Problem, route: Route) -> str:
    """For a table: `Sound (timetabled), then unnamed (time guessed)`. Empty if there is none."""
    return ", then ".join(
        f"{isolated(name) or 'unnamed'} ({'time ' * (timing is not Timing.TIMETABLED)}{timing})"
        for name, timing in sailings(problem, route)
    )


def who_takes_a_ferry(problem: Problem, routes: Iterable[Route]) -> Iterator[str]:
    """Of the shipments on these routes, those whose time is a guess come first."""
    takers: dict[Timing, dict[Route, None]] = defaultdict(dict)
    names: dict[Timing, list[str]] = defaultdict(list)
    for route in routes:
        for name, timing in sailings(problem, route):
            takers[timing][route] = None
            names[timing].append(name)
    for timing, sentence in _TAKING.items():
        if count := len(takers[timing]):
            yield sentence.format(
                shipments="1 shipment takes" if count == 1 else f"{count:,} shipments take",
                ferry=_a_ferry(names[timing]),
                routes=listed([problem.route_name(*route) for route in takers[timing]]),
            )
    if names[Timing.GUESSED] or names[Timing.TIMETABLED]:
        yield "Waiting for a ferry is not counted."


def missed_ferries(problem: Problem) -> Iterator[str]:
    """The places and routes that only a ferry would serve, which is avoided or forbidden."""
    if (roads := problem.roads) is None or roads.crossings is None:
        return
    is_missed = np.isnan(problem.times) & np.isnan(roads.computed)
    is_missed[is_missed] = roads.crossings.ferries[is_missed].astype(bool)
    if not is_missed.any():
        return
    routes, ferries = np.argwhere(is_missed), roads.crossings.ferries[is_missed]
    is_forbidden = np.array([not all(each.takes_vehicle for each in way) for way in ferries])
    is_told, vehicle = np.zeros(len(routes), dtype=bool), roads.travel.vehicle

    def named(chosen: np.ndarray, forbidden: bool) -> str:
        ways = dict.fromkeys(ferries[chosen])
        return _a_ferry(e.name for way in ways for e in way if e.takes_vehicle != forbidden)

    for side in reversed(Side):
        lines, names = routes[:, side], problem.lines(side).names
        for forbidden, sentence in enumerate((_ONLY_AVOIDED, _ONLY_FORBIDDEN)):
            chosen = cut_off(problem, side)[lines] & (is_forbidden == forbidden) & ~is_told
            if chosen.any():
                places = listed([names[line] for line in np.unique(lines[chosen])], most=6)
                ferry = named(chosen, bool(forbidden))
                yield sentence.format(ferry=ferry, places=places, vehicle=vehicle)
                is_told |= np.isin(lines, lines[chosen])
    for forbidden, sentence in enumerate((_ROUTES_AVOIDED, _ROUTES_FORBIDDEN)):
        if (chosen := (is_forbidden == forbidden) & ~is_told).any():
            count, ferry = counted(int(chosen.sum()), "route"), named(chosen, bool(forbidden))
            yield sentence.format(routes=count, ferry=ferry, vehicle=vehicle)


def straight_lines(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """Names the places with a gap that these routes serve, or with no routes all of them."""
    if (roads := problem.roads) is None or roads.crossings is None:
        return
    found = []
    for side, gaps in zip(Side, roads.crossings.gaps, strict=True):
        lines = {route[side] for route in routes} or range(len(gaps))
        found += [(gaps[line], problem.lines(side).names[line]) for line in lines if gaps[line]]
    for obstacle, sentence in _STRAIGHT_LINES.items():
        places = [
            f"{isolated(name)} ({gap.metres:,} m)"
            for gap, name in sorted(set(found), reverse=True)
            if gap.obstacle is obstacle
        ]
        if places:
            yield sentence.format(places=listed(places, most=12), vehicle=roads.travel.vehicle)


def _a_ferry(names: Iterable[str]) -> str:
    known = [name for name in dict.fromkeys(names) if name]
    return f"a ferry ({listed(known)})" if known else "a ferry"
