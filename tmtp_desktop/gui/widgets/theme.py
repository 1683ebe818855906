"""The few colours that carry meaning, chosen to read well on the system's palette."""

from dataclasses import dataclass
from typing import Self

from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor, QPalette

# For a light and a dark background. Each has the contrast that text needs.
_MEANINGS = {
    "accent": ("#1a5fc4", "#7db4ff"),
    "gain": ("#0b7550", "#55d3a0"),
    "loss": ("#bf2f3a", "#ff8f94"),
    "slowest": ("#a35200", "#ffb454"),
    "proof": ("#7440b8", "#c7a2ff"),
}


def mix(a: QColor, b: QColor, share: float) -> QColor:
    """`a` moved towards `b`: a `share` of 0 gives `a`, and 1 gives `b`."""
    return QColor.fromRgbF(
        a.redF() + (b.redF() - a.redF()) * share,
        a.greenF() + (b.greenF() - a.greenF()) * share,
        a.blueF() + (b.blueF() - a.blueF()) * share,
    )


def changes_colours(event: QEvent) -> bool:
    """A disabled widget has paler colours, but is told of no change of palette."""
    return event.type() in (QEvent.Type.PaletteChange, QEvent.Type.EnabledChange)


def is_dark(palette: QPalette) -> bool:
    return palette.base().color().lightness() < palette.text().color().lightness()


@dataclass(frozen=True)
class Colours:
    """`used` is a cell's background and `grid_line` a hairline; the rest suit text and strokes.

    For a background in one of those, mix about 0.2 of it into the palette's base.
    """

    accent: QColor
    gain: QColor
    loss: QColor
    slowest: QColor
    proof: QColor
    muted: QColor
    used: QColor
    grid_line: QColor

    @classmethod
    def of(cls, palette: QPalette) -> Self:
        dark = is_dark(palette)
        base, text = palette.base().color(), palette.text().color()
        meanings = {name: QColor(pair[dark]) for name, pair in _MEANINGS.items()}
        return cls(
            **meanings,
            muted=mix(base, text, 0.62),
            used=mix(base, meanings["accent"], 0.22 if dark else 0.14),
            grid_line=mix(base, text, 0.15),
        )
