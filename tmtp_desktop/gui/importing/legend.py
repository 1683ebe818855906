"""The colour of each kind of cell, and the key to those colours."""

from collections.abc import Collection

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from tmtp_desktop.formats.tables.roles import COSTS, MINUTES, NAMES, SUPPLY, TIMES, Role
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.gui.widgets.theme import Colours, mix
from tmtp_desktop.model.side import Side

# Each colour, by a role that has it, with its label and its meaning in the theme.
_KINDS = {
    NAMES[Side.SOURCES]: ("Names", "proof"),
    TIMES: ("Times", "accent"),
    SUPPLY: ("Amounts", "gain"),
    COSTS: ("Costs, capacities, plan", "slowest"),
}


def _kind(role: Role) -> Role:
    if role.side is None:
        return TIMES if role in (TIMES, MINUTES) else COSTS
    return NAMES[Side.SOURCES] if role in NAMES.values() else SUPPLY


def role_colours(role: Role, palette: QPalette) -> tuple[QColor, QColor]:
    """The stroke around a role's cells, and their background."""
    stroke = getattr(Colours.of(palette), _KINDS[_kind(role)][1])
    return stroke, mix(palette.base().color(), stroke, 0.17)


class Swatch(QWidget):
    def __init__(self, role: Role) -> None:
        super().__init__()
        self._role = role
        self.setFixedSize(11, 11)

    def paintEvent(self, event: QPaintEvent) -> None:
        stroke, fill = role_colours(self._role, self.palette())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(stroke)
            painter.setBrush(mix(fill, stroke, 0.45))
            painter.drawEllipse(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))


def keyed(role: Role, label: QLabel) -> QWidget:
    """`label` after a sample of the role's colour."""
    return row(Swatch(role), label, grow=label)


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Legend")
        # On a narrow screen its end is cut, and not the dialog's buttons.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._entries = {kind: keyed(kind, QLabel(label)) for kind, (label, _) in _KINDS.items()}
        unread = TonedLabel("Uncoloured cells are not read")
        unread.setWordWrap(False)
        row(*self._entries.values(), unread, into=self, grow=unread, spacing=14)

    def show_roles(self, roles: Collection[Role]) -> None:
        for kind, entry in self._entries.items():
            entry.setVisible(kind in map(_kind, roles))
