"""Lay widgets out in a row or a column, in one expression."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QWidget


def _box(
    direction: QBoxLayout.Direction,
    *items: QWidget,
    into: QWidget | None = None,
    grow: QWidget | None = None,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = -1,
) -> QWidget:
    """Fill `into`, or else a new widget, and return it. `grow` takes the spare room."""
    layout = QBoxLayout(direction, holder := into or QWidget())
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for item in items:
        layout.addWidget(item, item is grow)
    return holder


row = partial(_box, QBoxLayout.Direction.LeftToRight)
column = partial(_box, QBoxLayout.Direction.TopToBottom)
