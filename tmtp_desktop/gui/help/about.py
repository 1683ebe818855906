"""The version, the origin of the method, and the licences."""

import platform
from pathlib import Path

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPlainTextEdit,
    QTabWidget,
    QWidget,
)

from tmtp_desktop.gui.display import APP_NAME
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.icons import app_icon
from tmtp_desktop.resources import LICENSES
from tmtp_desktop.version import __version__

_LIBRARIES = {
    "Qt and PySide6": "GNU Lesser General Public License, version 3",
    "Python": "Python Software Foundation License",
    "NumPy": "BSD 3-Clause License",
    "pylmcf and LEMON": "Boost Software License 1.0",
    "SciPy": "BSD 3-Clause License",
    "HiGHS": "MIT License",
    "pyosmium": "BSD 2-Clause License",
    "libosmium": "Boost Software License 1.0",
    "PyShp": "MIT License",
    "PyQtGraph": "MIT License",
    "python-calamine": "MIT License",
    "xlrd": "BSD 3-Clause License",
    "XlsxWriter": "BSD 2-Clause License",
    "charset-normalizer": "MIT License",
}


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget | None = None, licences: Path = LICENSES) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"About {APP_NAME}")
        self.resize(640, 460)
        self.tabs = QTabWidget()
        self.tabs.addTab(_summary(), "&About")
        self.tabs.addTab(LicencePage(licences), "&Licences")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        column(self.tabs, buttons, into=self, margins=(9, 9, 9, 9))


def _summary() -> QWidget:
    picture = QLabel()
    picture.setPixmap(app_icon().pixmap(96))
    text = QLabel(
        f"<h2>{APP_NAME}</h2>"
        f"<p>Version {__version__}, with Python {platform.python_version()} "
        f"and Qt {qVersion()}</p>"
        "<p>Plan deliveries so that the last one arrives as early as possible, with a proof.</p>"
        "<p>It builds on Swati Agarwal and Shambhu Sharma, <i>An Open Loop Method for Time "
        "Minimizing Transportation Problem with Mixed Constraints</i>.</p>"
        "<p>The program never uses the network: your data stays on this computer.</p>"
        "<p>Free software under the MIT License, with no warranty.</p>",
        wordWrap=True,
    )
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    for label in (picture, text):
        label.setAlignment(Qt.AlignmentFlag.AlignTop)
    return row(picture, text, grow=text, margins=(24, 24, 24, 24), spacing=24)


class LicencePage(QWidget):
    """An overview, and every file in `folder` if there is such a folder."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._files = sorted(path for path in folder.rglob("*") if path.is_file())
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Licence text")
        self.choice = QComboBox()
        self.choice.setAccessibleName("Licence")
        self.choice.addItems(["Overview", *(str(path.relative_to(folder)) for path in self._files)])
        self.choice.currentIndexChanged.connect(self._show)
        column(self.choice, self.text, into=self, margins=(9, 9, 9, 9))
        self.choice.setVisible(bool(self._files))
        self._show(0)

    def _show(self, index: int) -> None:
        if index:
            self.text.setPlainText(self._files[index - 1].read_text("utf-8", errors="replace"))
            return
        where = "in the list above" if self._files else "with each library's package"
        self.text.setPlainText(
            f"{APP_NAME} is under the MIT License. It is built with:\n\n"
            + "".join(f"{library}: {licence}\n" for library, licence in _LIBRARIES.items())
            + "\nQt is © The Qt Company Ltd and other contributors. Its libraries are linked "
            "dynamically, and you may replace them with your own build.\n\n"
            f"The full texts are {where}."
        )
