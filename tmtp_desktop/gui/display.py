"""Start Qt, or say why it cannot start. Left alone, Qt aborts the process."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from tmtp_desktop.gui.widgets.icons import app_icon
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.version import __version__

APP_NAME = "TMTP Desktop"
_OFFSCREEN = "offscreen"
_ADVICE = 'To solve a problem without a window, run "tmtp solve FILE".'


def start_qt(*, display_needed: bool = True) -> QApplication:
    """The application. Raises `InputError` if a display is named but fails, or is needed."""
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    platforms = _platforms()
    if not platforms and display_needed:
        raise InputError(f"There is no display to open the window on. {_ADVICE}")
    _show_offscreen_the_fonts()
    complaints: list[str] = []
    previous = qInstallMessageHandler(lambda _kind, _place, text: complaints.append(text))
    try:
        # Offscreen always starts, so Qt lives to tell that the others did not.
        application = QApplication(
            [*qt_arguments(), "-platform", ";".join([*platforms, _OFFSCREEN])]
        )
    finally:
        qInstallMessageHandler(previous)
    wants_screen = bool(platforms) and not any(each.startswith(_OFFSCREEN) for each in platforms)
    if wants_screen and application.platformName() == _OFFSCREEN:
        raise InputError(
            "The window cannot open: the display does not answer, or a system library is "
            f"missing. {_ADVICE} Qt says:\n" + "\n".join(f"  {text}" for text in complaints)
        )
    if application.platformName() == _OFFSCREEN:
        qInstallMessageHandler(lambda _kind, _place, text: _relay(text))
    application.setApplicationName("tmtp-desktop")
    application.setApplicationDisplayName(APP_NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("tmtp-desktop")  # Wayland finds the icon by it
    application.setWindowIcon(app_icon())
    if sys.platform == "win32":
        application.setStyle("Fusion")  # the native style of Windows 10 has no dark form
    return application


def qt_arguments() -> list[str]:
    """macOS sends each argument again as a file to open, and Qt drops only those that it knows."""
    if sys.platform != "darwin":
        return ["tmtp"]
    return ["tmtp", *(each for each in sys.orig_argv + sys.argv if not each.startswith("-"))]


def _show_offscreen_the_fonts() -> None:
    """On Windows, Qt's offscreen platform would find none, and draw no text."""
    if sys.platform == "win32" and (windows := os.environ.get("WINDIR")):
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(windows, "Fonts")))


def _relay(message: str) -> None:
    """With no screen, Qt complains of each window that it cannot size or raise."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def _platforms() -> list[str]:
    """Qt's platform plug-ins that are worth trying here, best first."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen.split(";")
    if native := {"win32": "windows", "darwin": "cocoa"}.get(sys.platform):
        return [native]
    variables = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}
    return [name for name, variable in variables.items() if os.environ.get(variable)]
