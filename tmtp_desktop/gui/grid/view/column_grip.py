"""Make columns wider or narrower by the borders between their names."""

from typing import NamedTuple

from PySide6.QtCore import QPoint

from tmtp_desktop.gui.grid.view.axis import Axis
from tmtp_desktop.gui.grid.view.sizing import WHOLE_NAMES, ChosenWidths

_REACH_PIXELS = 4


class ColumnGrip(NamedTuple):
    """The border after the sources' names and `columns` destinations, which share one width."""

    columns: int

    @classmethod
    def at(cls, axes: tuple[Axis, Axis], point: QPoint) -> "ColumnGrip | None":
        rows, across = axes
        columns, past = divmod(point.x() - across.head + _REACH_PIXELS, across.step)
        is_on_border = 0 <= columns <= across.page and past <= 2 * _REACH_PIXELS
        return cls(columns) if is_on_border and 0 <= point.y() < rows.head else None

    def dragged(self, chosen: ChosenWidths, across: Axis, x: int, em: int) -> ChosenWidths:
        if self.columns == 0:
            return chosen._replace(sources=x / em)
        return chosen._replace(destinations=(x - across.head) / self.columns / em)

    def fitted(self, chosen: ChosenWidths) -> ChosenWidths:
        if self.columns == 0:
            return chosen._replace(sources=WHOLE_NAMES.sources)
        return chosen._replace(destinations=WHOLE_NAMES.destinations)
