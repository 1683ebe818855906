"""Look names up in a travel's roads file. The first call may take long, and can be stopped.

Each raises `InputError` if the file cannot be read, or has changed.
"""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from tmtp_desktop import worker
from tmtp_desktop.model.errors import OnProgress, ShouldStop, raise_if_stopped
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.roads import cache
from tmtp_desktop.roads.gazetteer import Gazetteer, Landmark
from tmtp_desktop.roads.layers.files import layer_reader
from tmtp_desktop.roads.read.files import PBF, checked_head, naming
from tmtp_desktop.roads.service import check

_last: dict[str, Gazetteer] = {}


def look_up(
    travel: Travel,
    names: Sequence[str],
    should_stop: ShouldStop | None = None,
    on_progress: OnProgress | None = None,
) -> list[list[Landmark]]:
    """The matches for each name. A name that is only similar is no match."""
    named, matches = lru_cache(None)(open_gazetteer(travel, should_stop, on_progress).named), []
    for name in names:
        raise_if_stopped(should_stop)
        matches.append(named(name))
    return matches


def open_gazetteer(
    travel: Travel, should_stop: ShouldStop | None = None, on_progress: OnProgress | None = None
) -> Gazetteer:
    """It is empty unless the roads are OpenStreetMap's own. The times never wait for it."""
    if not travel.file:
        return Gazetteer.of()
    check(travel, should_stop)
    if (found := _last.get(travel.fingerprint)) is None:
        found = worker.call_aside(
            _prepared,
            travel,
            cache.folder().absolute(),
            should_stop=should_stop,
            on_progress=on_progress,
        )
        _last.clear()
        _last[travel.fingerprint] = found
    return found


def _prepared(travel: Travel, home: Path, on_progress: OnProgress = lambda _: None) -> Gazetteer:
    if (found := cache.load(home, travel.fingerprint, Gazetteer)) is None:
        found = _read(Path(travel.file), on_progress)
        cache.store(home, travel.fingerprint, found)
    return found


def _read(path: Path, on_progress: OnProgress) -> Gazetteer:
    with naming(path, "names"):
        if layer_reader(head := checked_head(path)):
            return Gazetteer.of()
        from tmtp_desktop.roads.read.landmarks import read_landmarks  # osmium is slow to load

        return read_landmarks(path, bool(PBF.match(head)), on_progress)
