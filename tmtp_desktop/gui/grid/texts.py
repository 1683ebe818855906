"""A cell's value as it would be typed, with the user's own decimal mark."""

from math import fsum, isnan

from PySide6.QtCore import QLocale

from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.gui.grid.sheet import Cell, Field, LineCell, Sheet
from tmtp_desktop.model.text import bare_number


def local_format() -> NumberFormat:
    return NumberFormat.COMMA if QLocale().decimalPoint() == "," else NumberFormat.POINT


def cell_text(sheet: Sheet, cell: Cell) -> str:
    if route := sheet.route_at(cell):
        values = sheet.problem.table(sheet.table)
        value = sheet.table.blank if values is None else values.item(route)
        return "" if value == sheet.table.blank else local_number(value)
    at = sheet.line_at(cell)
    return _line_text(sheet, at) if at else sheet.heading_at(cell)


def _line_text(sheet: Sheet, at: LineCell) -> str:
    lines, plan = sheet.problem.lines(at.side), sheet.problem.plan
    relation, amount = lines.relations[at.line].words, local_number(lines.amounts.item(at.line))
    match at.field:
        case Field.NAME:
            return lines.names[at.line]
        case Field.RELATION:
            return relation
        case Field.AMOUNT:
            return amount
        case Field.VEHICLE_LOAD:
            return local_number(lines.vehicle_loads.item(at.line))
        case Field.LIMIT:
            return f"{relation} {amount}".rstrip()
        case _:
            return local_number(0 if plan is None else fsum((plan, plan.T)[at.side][at.line]))


def local_number(value: float) -> str:
    text = "" if isnan(value) else bare_number(value)
    return text.replace(".", ",") if local_format() is NumberFormat.COMMA else text
