"""Where the program keeps its own things: settings, recovery copies and the log."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

HOME_VARIABLE = "TMTP_HOME"
"""Names another folder for all of them: for a portable copy, and for tests."""


def data_folder() -> Path:
    """The folder, which may not exist yet."""
    if home := os.environ.get(HOME_VARIABLE):
        return Path(home)
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(shared) / "tmtp-desktop"


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)
