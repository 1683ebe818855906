"""What runs in the worker. It keeps the last network and router, and can always make them again."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import OnProgress
from tmtp_desktop.model.roads import Point, Travel
from tmtp_desktop.roads import cache, closures
from tmtp_desktop.roads.network import Network, Spot
from tmtp_desktop.roads.read.files import read_network

if TYPE_CHECKING:
    from tmtp_desktop.roads.router import Router

_networks: dict[str, Network] = {}
_routers: dict[Travel, "Router"] = {}


class Job(NamedTuple):
    """A travel whose file is known to fit its fingerprint, and the folder of the cache."""

    travel: Travel
    cache: Path


def _silent(_: float) -> None:
    pass


def network(job: Job, on_progress: OnProgress = _silent) -> Network:
    key = job.travel.fingerprint
    if key not in _networks:
        _networks.clear()
        _routers.clear()
        if (found := cache.load(job.cache, key)) is None:
            found = read_network(Path(job.travel.file), on_progress)
            cache.store(job.cache, key, found)
        _networks[key] = found
    return _networks[key]


def credit(job: Job) -> str:
    return network(job).credit


def prepare(job: Job, on_progress: OnProgress = _silent) -> None:
    _router(job, on_progress)


def nearest_roads(
    job: Job, points: Floats, on_progress: OnProgress = _silent
) -> tuple[Floats, str]:
    """Where each point joins the roads, and the network's notice."""
    router = _router(job, on_progress)
    return router.network.point_at(router.snapper.snap(points).positions), router.network.notice


def road_to_close(job: Job, point: Point, on_progress: OnProgress = _silent) -> Spot:
    return closures.road_to_close(point, network(job, on_progress), job.travel)


def table(
    job: Job,
    sources: Floats,
    destinations: Floats,
    known: closures.Known | None,
    on_progress: OnProgress = _silent,
) -> Floats:
    start = 0.0 if job.travel.fingerprint in _networks else 0.7
    router = _router(job, lambda share: on_progress(start * share))
    return router.table(
        sources,
        destinations,
        job.travel.closures,
        known,
        lambda share: on_progress(start + (1 - start) * share),
    )


def routes(job: Job, starts: Floats, ends: Floats, within: Floats) -> list[Floats]:
    return _router(job, _silent).routes(starts, ends, job.travel.closures, within)


def _router(job: Job, on_progress: OnProgress) -> "Router":
    from tmtp_desktop.roads.router import Router  # here, so that only the worker loads SciPy

    key = replace(job.travel, closures=())
    if key not in _routers:
        _routers.clear()
        _routers[key] = Router(network(job, on_progress), key)
    return _routers[key]
