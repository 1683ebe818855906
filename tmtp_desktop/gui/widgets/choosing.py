"""Ask for a file. Every dialog starts in the folder that was used last."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from tmtp_desktop.formats.files import TABLE_SUFFIXES
from tmtp_desktop.formats.lists.places.layer_files import LAYER_SUFFIXES
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.questions import may_replace

PROBLEM_SUFFIX = ".tmtp"
_TABLES = " ".join(f"*{suffix}" for suffix in TABLE_SUFFIXES)
TABLE_FILTERS = (f"Tables ({_TABLES})", "All files (*)")
_LAYERS = " ".join(f"*{suffix}" for suffix in LAYER_SUFFIXES)
_EVERY_KIND = f"Problems, tables and places (*.tmtp {_TABLES} {_LAYERS})"
PROBLEM_FILTER = "Problems (*.tmtp)"
OPEN_FILTERS = (_EVERY_KIND, PROBLEM_FILTER, *TABLE_FILTERS)

_FOLDER_KEY = "files/folder"
_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\s]+')


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (str(settings().value(_FOLDER_KEY, "")), documents)
    return next((Path(each) for each in folders if each and Path(each).is_dir()), Path.home())


def remember_folder(path: Path) -> None:
    settings().setValue(_FOLDER_KEY, str(path.parent))


def choose_to_open(parent: QWidget, title: str, filters: tuple[str, ...]) -> Path | None:
    dialog = QFileDialog(parent, title, str(last_folder()), ";;".join(filters))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_to_save(parent: QWidget, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
    """A path that ends in one of the suffixes in `kinds`, which maps each to its description."""
    suffixes = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    dialog = QFileDialog(parent, title, str(last_folder()), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(_NOT_IN_FILE_NAMES.sub(" ", stem).strip() + next(iter(kinds)))
    path = _chosen(dialog)
    if path is None or path.suffix.lower() in kinds:
        return path
    # To the dialog, "May 1.5" has a suffix already. So it has not asked about the whole name.
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    return path if not path.exists() or may_replace(parent, path) else None


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is not None:
        remember_folder(path)
    return path
