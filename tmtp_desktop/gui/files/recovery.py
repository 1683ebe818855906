"""Copies of unsaved work, which outlive a crash.

Each window has a folder for its copy and holds a lock on it. So a copy whose lock can be taken
belongs to no running window, in this process or any other, and may be offered for recovery.
"""

import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.files import save
from tmtp_desktop.gui.storage import data_folder
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution


@dataclass(frozen=True)
class Owner:
    """Whose copy it is: the document's name, its file, and that file's stamp when last seen."""

    name: str = "Recovered"
    path: str | None = None
    stamp: str | None = None


class RecoveryCopy:
    """One window's copy. Any one thread at a time may use it."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder or _recovery_folder() / os.urandom(8).hex()
        self._owner_path = self._folder / "origin.json"
        self.problem_path = self._folder / "problem.tmtp"
        self._lock = QLockFile(f"{self._folder}.lock")
        # By default Qt breaks a lock for its age. This one must last as long as its process.
        self._lock.setStaleLockTime(0)

    @property
    def owner(self) -> Owner:
        try:
            return Owner(**json.loads(self._owner_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return Owner()

    @property
    def kept_at(self) -> datetime:
        return datetime.fromtimestamp(self.problem_path.stat().st_mtime)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        """Leave the copy for whoever starts next."""
        self._lock.unlock()

    def write(
        self,
        problem: Problem,
        owner: Owner,
        solution: Solution | None = None,
        should_stop: ShouldStop | None = None,
    ) -> None:
        """Raises `InputError` if the copy cannot be written."""
        try:
            self._folder.parent.mkdir(parents=True, exist_ok=True)
            if not self.claim():
                raise InputError(f"The folder {self._folder.parent} cannot be written to.")
            self._folder.mkdir(exist_ok=True)
            if owner != self.owner:
                # A crash between the two writes must not tie one problem to another's file.
                self.problem_path.unlink(missing_ok=True)
                with replacing(self._owner_path) as temporary:
                    temporary.write_text(json.dumps(asdict(owner)), encoding="utf-8")
        except OSError as error:
            raise InputError(f"{self._folder.parent}: {error.strerror}.") from None
        save(problem, self.problem_path, solution=solution, should_stop=should_stop)

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        self.release()


def abandoned_copies() -> Iterator[RecoveryCopy]:
    """Each is claimed as it is yielded, so two windows never offer the same one."""
    for folder in sorted(_recovery_folder().glob("*/")):
        copy = RecoveryCopy(folder)
        if not copy.claim():
            continue
        if copy.problem_path.is_file():
            yield copy
        else:
            copy.discard()


def _recovery_folder() -> Path:
    return data_folder() / "recovery"
