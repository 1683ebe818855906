"""The menu of the files that were opened lately."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.text import isolated

_RECENT_KEY = "files/recent"
_MOST_RECENT = 9


class RecentMenu(QMenu):
    """The list lives in the settings, so that all windows share it."""

    def __init__(self, parent: QWidget, open_file: Callable[[Path], object]) -> None:
        super().__init__("Open &Recent", parent)
        self._open_file = open_file
        self.aboutToShow.connect(self._fill)
        self._fill()

    def paths(self) -> list[Path]:
        stored = settings().value(_RECENT_KEY, [], list)
        return [Path(str(each)) for each in stored] if isinstance(stored, list) else []

    def remember(self, path: Path) -> None:
        self._store([path, *(each for each in self.paths() if each != path)])

    def forget(self, path: Path) -> None:
        self._store([each for each in self.paths() if each != path])

    def _store(self, paths: list[Path]) -> None:
        settings().setValue(_RECENT_KEY, [str(path) for path in paths[:_MOST_RECENT]])

    def _fill(self) -> None:
        self.clear()
        paths = self.paths()
        for number, path in enumerate(paths, start=1):
            folder = isolated(path.parent.name or str(path.parent))
            label = plain_menu_text(f"{isolated(path.name)} ({folder})")
            opening = partial(self._open_file, path)
            self.addAction(make_action(self, f"&{number} {label}", str(path), opening))
        self.addSeparator()
        clear = self.addAction("&Clear List" if paths else "No recent files")
        clear.setEnabled(bool(paths))
        clear.triggered.connect(lambda: self._store([]))
