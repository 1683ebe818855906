"""Make scenes. This reads roads and searches them, so it belongs on a task's thread."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.advice.shortfall import most_deliverable
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.explanation import slowest_routes
from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.viewport import Projection
from tmtp_desktop.gui.map.scene import Barrier, Flow, Place, Scene
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Closure, Travel
from tmtp_desktop.model.roads_edits import cut_off, is_located, points_of
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.gazetteer import Gazetteer
from tmtp_desktop.roads.service import open_network, routes
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.step import Route, Step

# A search finds all of a source's ways at once, so a replay asks for those of later steps too.
_MOST_STEPS_AHEAD = 500
_CLOSURE_REACH = 1000  # metres; one typed further from its road is drawn where it was typed
_PARTIAL = "No plan meets every limit. This is the most that can be delivered."


class Moment(NamedTuple):
    """A frame of the replay: a plan, and perhaps the step that is taken from it."""

    step: Step | None
    amounts: Mapping[Route, float]
    slowest: set[Route]
    caption: str


def places_of(problem: Problem) -> Scene:
    """The places alone, which take no time to find."""
    points = np.vstack([points_of(problem.lines(side)) for side in Side])
    projection, count = Projection.around(points), len(points)
    is_cut_off = np.concatenate([cut_off(problem, side) for side in Side])
    unmarked = np.full(count, np.nan), np.zeros(count, dtype=bool)
    return Scene(problem, projection, projection.flat(points), is_cut_off, *unmarked)


class Atlas:
    """Keeps what is slow to find from one scene to the next. For one thread at a time."""

    def __init__(self) -> None:
        self._basemap: Basemap | None = None
        self._basemap_for: object = None
        self._ways: dict[Route, Floats] = {}
        self._ways_for: Problem | None = None
        self._partial_plan: Solution | None = None
        self._partial_for: Solution | None = None

    def scene(
        self,
        problem: Problem,
        solution: Solution | None,
        should_stop: ShouldStop | None = None,
        *,
        is_outdated: bool = False,
        moment: Moment | None = None,
        gazetteer: Gazetteer | None = None,
    ) -> Scene:
        scene = places_of(problem)
        if problem.roads is not None and (travel := problem.roads.travel).file:
            basemap = self._open(travel, scene.projection, gazetteer, should_stop)
            barriers = [
                _barrier(each, travel, scene.projection, basemap) for each in travel.closures
            ]
            scene = replace(scene, basemap=basemap, barriers=tuple(barriers))
        if solution is None:
            return scene
        proof = solution.proof
        if solution.status is Status.INFEASIBLE and (
            partial := self._partial(solution, should_stop)
        ):
            scene, solution = replace(scene, caption=_PARTIAL), partial
        scene = replace(scene, solution=solution, is_outdated=is_outdated)
        if moment is None:
            amounts = {each.route: each.amount for each in solution.shipments}
            changes, slowest, ahead = {}, slowest_routes(solution), set()
            if not is_outdated:
                _mark(scene, solution, proof)
        else:
            scene = replace(scene, step=moment.step, is_replayed=True, caption=moment.caption)
            amounts, slowest = dict(moment.amounts), moment.slowest
            changes = {(i, j): by for i, j, by in moment.step.cells} if moment.step else {}
            ahead = {
                (i, j) for step in solution.steps[:_MOST_STEPS_AHEAD] for i, j, _ in step.cells
            }
        ways = self._find(scene, solution.problem, amounts | changes, ahead, should_stop)
        flows = [
            Flow(route, way, amounts.get(route, 0), changes.get(route, 0), route in slowest)
            for route, way in ways.items()
        ]
        scene = replace(scene, flows=tuple(sorted(flows, key=lambda flow: -flow.amount)))
        scene.extent  # noqa: B018 (worked out here, and not on the window's thread)
        return scene

    def _partial(self, solution: Solution, should_stop: ShouldStop | None) -> Solution | None:
        if solution is not self._partial_for:
            self._partial_plan = most_deliverable(solution, should_stop).plan
            self._partial_for = solution
        return self._partial_plan

    def _open(
        self,
        travel: Travel,
        projection: Projection,
        gazetteer: Gazetteer | None,
        should_stop: ShouldStop | None,
    ) -> Basemap | None:
        """None if the file is missing or has changed, which the window says elsewhere."""
        if (key := (travel.file, travel.fingerprint, projection)) != self._basemap_for:
            try:
                network = open_network(travel, should_stop)
            except InputError:
                return None
            self._basemap, self._basemap_for = Basemap.of(network, projection), key
        if self._basemap and gazetteer and gazetteer is not self._basemap.gazetteer:
            self._basemap = self._basemap.with_landmarks(gazetteer)
        return self._basemap

    def _find(
        self,
        scene: Scene,
        problem: Problem,
        wanted: Collection[Route],
        ahead: set[Route],
        should_stop: ShouldStop | None,
    ) -> dict[Route, Floats]:
        """Along the roads if there are any, else straight. A route needs both of its ends."""
        sources, destinations = [points_of(problem.lines(side)) for side in Side]
        if not (self._ways_for and _has_same_ways(problem, self._ways_for)):
            self._ways, self._ways_for = {}, problem
        has_source, has_destination = (is_located(problem.lines(side)).tolist() for side in Side)

        def drawable(pairs: Collection[Route]) -> list[Route]:
            return [(i, j) for i, j in pairs if has_source[i] and has_destination[j]]

        wanted = drawable(wanted)
        if scene.basemap is not None and not self._ways.keys() >= set(wanted):
            missing = sorted({*wanted, *drawable(ahead)} - self._ways.keys())
            with suppress(InputError):
                self._ways.update(zip(missing, routes(problem, missing, should_stop), strict=True))
        return {
            (i, j): scene.projection.flat(
                self._ways.get((i, j), np.array([sources[i], destinations[j]]))
            )
            for i, j in wanted
        }


def _has_same_ways(problem: Problem, other: Problem) -> bool:
    return problem.roads is other.roads and all(
        np.array_equal(points_of(problem.lines(side)), points_of(other.lines(side)), equal_nan=True)
        for side in Side
    )


def _mark(scene: Scene, solution: Solution, proof: Proof | None) -> None:
    for delivery in going_without(solution):
        scene.shares[scene.index(Place(Side.DESTINATIONS, delivery.destination))] = delivery.share
    if proof is not None:
        scene.in_proof[[scene.index(Place(proof.side, line)) for line in proof.members]] = True


def _barrier(
    closure: Closure, travel: Travel, projection: Projection, basemap: Basemap | None
) -> Barrier:
    line = corners = projection.flat(np.array(closure.points))
    if (
        basemap
        and not closure.is_area
        and (spot := basemap.network.nearest(closure.points[0], travel, _CLOSURE_REACH))
    ):
        line, corners = projection.flat(spot.line), projection.flat(np.array([spot.point]))
    return Barrier(closure, corners.mean(axis=0), line)
