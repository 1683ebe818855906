"""A cell's value as it would be typed, with the user's own decimal mark."""

from math import fsum

from tmtp_desktop.gui.grid.cells import Address, Grid, LineAddress, Part, values_of
from tmtp_desktop.gui.widgets.local_numbers import local_number as local_number


def cell_text(grid: Grid, cell: Address) -> str:
    if route := grid.route_at(cell):
        values = grid.problem.table(grid.table)
        value = grid.table.blank if values is None else values.item(route)
        return "" if value == grid.table.blank else local_number(value)
    at = grid.line_at(cell)
    return _line_text(grid, at) if at else grid.heading_at(cell)


def _line_text(grid: Grid, at: LineAddress) -> str:
    lines, plan = grid.problem.lines(at.side), grid.problem.plan
    match at.field:
        case Part.NAME:
            return lines.names[at.line]
        case Part.RELATION:
            return lines.relations[at.line].words
        case Part.LIMIT:
            amount = local_number(lines.amounts[at.line])
            return f"{lines.relations[at.line].words} {amount}".rstrip()
        case Part.TOTAL:
            return local_number(0 if plan is None else fsum((plan, plan.T)[at.side][at.line]))
    return local_number(values_of(lines, at.field)[at.line])
