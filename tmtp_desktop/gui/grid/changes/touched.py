"""Which cells an edit wrote, so that an undo or an applied suggestion can be seen."""

import numpy as np

from tmtp_desktop.gui.grid.changes.entries import ATTRIBUTES
from tmtp_desktop.gui.grid.sheet import Area, Field, Sheet, oriented
from tmtp_desktop.model.edits import Batch, Edit, Positions, SetCells, SetLines


def touched(sheet: Sheet, edit: Edit) -> Area | None:
    """The smallest area that holds those cells. None if `sheet` shows none of them."""
    areas = _areas(sheet, edit)
    if not areas:
        return None
    corners = np.array([corner for area in areas for corner in (area.first, area.last)])
    (top, left), (bottom, right) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return Area.between((top, left), (bottom, right))


def _areas(sheet: Sheet, edit: Edit) -> list[Area]:
    if isinstance(edit, Batch):
        return [area for each in edit.edits for area in _areas(sheet, each)]
    if isinstance(edit, SetCells) and edit.table is sheet.table:
        return [Area(_span(edit.rows), _span(edit.columns))]
    if not isinstance(edit, SetLines):
        return []
    side, span = edit.side, _span(edit.positions)
    places = [
        sheet.across(side, field)
        for field in (Field.NAME, *sheet.tails[side])
        if sheet.accepts(field) and getattr(edit, ATTRIBUTES[field]) is not None
    ]
    return [
        Area.between(oriented(side, span[0], at), oriented(side, span[-1], at)) for at in places
    ]


def _span(lines: Positions) -> range:
    return range(int(min(lines)) + 1, int(max(lines)) + 2)
