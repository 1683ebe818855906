"""Networks and gazetteers on disk, by the fingerprint of their file. Losing one costs only time."""

import contextlib
import os
import sys
import zlib
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tmtp_desktop.roads.gazetteer import Gazetteer
from tmtp_desktop.roads.network import Network
from tmtp_desktop.version import __version__

T = TypeVar("T", Network, Gazetteer)
MAX_BYTES = 2 * 2**30
REVISION = 2
"""Raise it with each change to how a file is read, or to what is kept of it."""


def folder() -> Path:
    if given := os.environ.get("TMTP_CACHE"):
        return Path(given)
    if home := os.environ.get("TMTP_HOME"):  # a portable copy keeps all its things there
        return Path(home) / "roads"
    usual = {
        "win32": os.environ.get("LOCALAPPDATA"),
        "darwin": Path.home() / "Library" / "Caches",
    }.get(sys.platform, os.environ.get("XDG_CACHE_HOME"))
    return Path(usual or Path.home() / ".cache") / "tmtp-desktop" / "roads"


def load(home: Path, fingerprint: str, kind: type[T]) -> T | None:
    """None unless the file holds exactly what `store` put under its name."""
    path = _path(home, fingerprint, kind)
    try:
        with path.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
        if arrays.pop("checksum").item() != _checksum(path, arrays):
            return None
        prepared = kind(**{k: str(v) if v.ndim == 0 else v for k, v in arrays.items()})  # type: ignore[arg-type]
    except Exception:  # numpy and zipfile raise a dozen kinds for a damaged file
        return None
    with contextlib.suppress(OSError):
        path.touch()
    return prepared


def store(home: Path, fingerprint: str, prepared: Network | Gazetteer) -> None:
    """Then drop those least lately used, until the rest fit."""
    path = _path(home, fingerprint, type(prepared))
    draft = path.with_suffix(f".{os.getpid()}.npz")
    with contextlib.suppress(OSError):
        home.mkdir(parents=True, exist_ok=True)
        try:
            np.savez(draft, checksum=_checksum(path, vars(prepared)), **vars(prepared))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        total = 0
        kept = [*home.glob("network-*.npz"), *home.glob("gazetteer-*.npz")]
        for each in sorted(kept, key=lambda each: -each.stat().st_mtime):
            total += each.stat().st_size
            if total > MAX_BYTES and each != path:
                each.unlink()


def _checksum(path: Path, fields: dict[str, Any]) -> int:
    checksum = zlib.crc32(os.fsencode(path.name))
    for array in map(np.ascontiguousarray, fields.values()):
        checksum = zlib.crc32(f"{array.dtype} {array.shape}".encode(), checksum)
        checksum = zlib.crc32(array.data, checksum)
    return checksum


def _path(home: Path, fingerprint: str, kind: type) -> Path:
    return home / f"{kind.__name__.lower()}-{fingerprint}-{__version__}-{REVISION}.npz"
