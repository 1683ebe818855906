"""The colour of each kind of cell, and the key to those colours."""

from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from tmtp_desktop.formats.tables.roles import (
    CAPACITIES,
    COSTS,
    MINUTES,
    NAMES,
    PLAN,
    ROLES,
    TABLES,
    TIMES,
    Role,
)
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.gui.widgets.theme import Colours, mix


class _Kind(NamedTuple):
    label: str
    meaning: str
    roles: tuple[Role, ...]


_KINDS = (
    _Kind("Names", "proof", tuple(NAMES.values())),
    _Kind("Times", "accent", (TIMES, MINUTES)),
    _Kind(
        "Amounts",
        "gain",
        tuple(each for each in ROLES if each not in (*TABLES.values(), MINUTES, *NAMES.values())),
    ),
    _Kind("Costs, capacities, plan", "slowest", (COSTS, CAPACITIES, PLAN)),
)
_MEANINGS = {role: kind.meaning for kind in _KINDS for role in kind.roles}


def role_colours(role: Role, palette: QPalette) -> tuple[QColor, QColor]:
    """The stroke around a role's cells, and their background."""
    stroke = getattr(Colours.of(palette), _MEANINGS[role])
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
        self._entries = {kind: keyed(kind.roles[0], QLabel(kind.label)) for kind in _KINDS}
        unread = TonedLabel("Uncoloured cells are not read")
        unread.setWordWrap(False)
        row(*self._entries.values(), unread, into=self, grow=unread, spacing=14)

    def show_roles(self, roles: Collection[Role]) -> None:
        for kind, entry in self._entries.items():
            entry.setVisible(any(role in roles for role in kind.roles))
