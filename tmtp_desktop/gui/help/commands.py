"""The Help menu's commands. Their windows are imported when first asked for, to start faster."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.display import APP_NAME
from tmtp_desktop.gui.widgets.actions import make_action


class HelpCommands(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._manual: QWidget | None = None
        self.guide = make_action(
            self,
            "&User Guide",
            "Read the manual",
            self._show_manual,
            keys=["F1", QKeySequence.StandardKey.HelpContents],
            icon_name="help",
        )
        self.about = make_action(
            self, f"&About {APP_NAME}", "The version and the licences", self._show_about
        )
        self.about.setMenuRole(QAction.MenuRole.AboutRole)

    def _show_manual(self) -> None:
        from tmtp_desktop.gui.help.manual import Manual

        self._manual = self._manual or Manual(self._window)
        self._manual.show()
        self._manual.raise_()
        self._manual.activateWindow()

    def _show_about(self) -> None:
        from tmtp_desktop.gui.help.about import AboutDialog

        dialog = AboutDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
