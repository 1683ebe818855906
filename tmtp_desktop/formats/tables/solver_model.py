"""The model that Excel's Solver keeps with a sheet, in hidden names such as `solver_adj`."""

import contextlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from tmtp_desktop.formats.sheets.sheet import Book, Cell, Sheet
from tmtp_desktop.formats.tables.layout import REVERSED, Area, Constraint
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation

_RELATIONS = {"1": Relation.AT_MOST, "2": Relation.EXACTLY, "3": Relation.AT_LEAST}
_WHOLE_NUMBERS, _BINARY, _MAXIMISE = "4", "5", "1"
_PRODUCT = re.compile(r"SUMPRODUCT\(([^(),*]+)[,*]([^(),*]+)\)", re.IGNORECASE)
_SUM = re.compile(r"\bSUM\(|\)", re.IGNORECASE)
_REPORT = re.compile(r"Microsoft Excel \d+\.\d ")
_MOST_CELLS = 100_000
_MOST_CONSTRAINTS = 1000
_DEEPEST = 3


@dataclass
class SolverModel:
    """`constraints` are those on the plan's rows, and those on its columns."""

    plan: Area
    table: Area | None = None
    """What the objective multiplies the plan with."""
    route_limits: dict[Cell, Area | float] = field(default_factory=dict)
    constraints: tuple[list[Constraint], list[Constraint]] = field(default_factory=lambda: ([], []))
    notices: list[str] = field(default_factory=list)


def is_solver_report(sheet: Sheet) -> bool:
    return _REPORT.match(sheet.text(0, 0)) is not None


def solver_model(book: Book, sheet: int) -> SolverModel | None:
    """None unless the sheet has a model whose variables are one table."""
    names = _Names(book, sheet)
    plan = names.area("solver_adj")
    if plan is None or min(plan.shape) < 2:
        return None
    model = SolverModel(plan, next(names.multiplied_with(plan, names.area("solver_opt")), None))
    if names.text("solver_typ") == _MAXIMISE:
        model.notices.append("Solver makes its total as large as it can, and times are made small.")
    # Solver leaves the names of deleted constraints behind, past the count.
    count = parse_signed(names.text("solver_num")) or 0
    for number in range(1, int(min(count, _MOST_CONSTRAINTS)) + 1):
        kind, left = names.text(f"solver_rel{number}"), names.area(f"solver_lhs{number}")
        right = names.area(f"solver_rhs{number}") or parse_signed(names.text(f"solver_rhs{number}"))
        if kind in (_WHOLE_NUMBERS, _BINARY):
            continue
        if not (left and right is not None and kind in _RELATIONS):
            model.notices.append(f"Left out Solver's constraint {number}, which cannot be read.")
        elif not _add(model, names, left, _RELATIONS[kind], right):
            model.notices.append(
                f"Left out Solver's constraint on {left}: it is no supply or demand."
            )
    return model


def _add(
    model: SolverModel, names: "_Names", left: Area, relation: Relation, right: Area | float
) -> bool:
    """False if the constraint is none that a problem can hold."""
    cells = _cells(left)
    limits: list[Area | float] = [*_cells(right)] if isinstance(right, Area) else [right]
    limits *= len(cells) if len(limits) == 1 else 1
    if left.overlaps(model.plan):
        is_limit = relation is Relation.AT_MOST or (relation is Relation.EXACTLY and right == 0)
        top, start = model.plan.rows.start, model.plan.columns.start
        for cell, limit in zip(cells, limits, strict=False) if is_limit else ():
            if cell.overlaps(model.plan):
                model.route_limits[cell.rows.start - top, cell.columns.start - start] = limit
        return is_limit or right == 0
    found = []
    for cell, limit in zip(cells, limits, strict=False):
        if line := names.line_summed(cell, model.plan):
            found.append((line[0], Constraint(line[1], relation, limit)))
        elif isinstance(limit, Area) and (line := names.line_summed(limit, model.plan)):
            found.append((line[0], Constraint(line[1], REVERSED.get(relation, relation), cell)))
    if len(found) == len(cells) == len(limits):
        for axis, constraint in found:
            model.constraints[axis].append(constraint)
    return len(found) == len(cells) == len(limits)


def _cells(area: Area) -> list[Area]:
    return [
        replace(area, rows=range(row, row + 1), columns=range(column, column + 1))
        for row in area.rows
        for column in area.columns
    ]


class _Names:
    """The names and the formulas that are in force on one sheet."""

    def __init__(self, book: Book, sheet: int) -> None:
        self._book, self._sheet = book, sheet
        self._markup = book.sheets[sheet].markup

    def text(self, name: str) -> str:
        """What a name stands for, through other names. Any other text stays as it is."""
        for _ in range(_DEEPEST):
            name = self._markup.names.get(name.rpartition("!")[2].strip().lower(), name)
        return re.sub(r"^=|\.0$", "", name.strip())

    def area(self, reference: str) -> Area | None:
        with contextlib.suppress(InputError):
            area = Area.parse(text := self.text(reference), self._book, self._sheet)
            is_small = area.shape[0] * area.shape[1] <= _MOST_CELLS
            if text[-1].isdigit() and is_small and area.within(self._book) == area:
                return area
        return None

    def multiplied_with(
        self, plan: Area, cell: Area | None, depth: int = _DEEPEST
    ) -> Iterator[Area]:
        """The tables in a SUMPRODUCT with the plan, in that cell or in those that it adds up."""
        formula = self._formula(cell) if cell and depth else ""
        for factors in _PRODUCT.findall(formula):
            first, second = map(self.area, factors)
            table = first if second == plan else second if first == plan else None
            if table and table.shape == plan.shape:
                yield table
        for term in re.findall(r"[$\w.]+", _PRODUCT.sub("", formula))[:10]:
            yield from self.multiplied_with(plan, self.area(term), depth - 1)

    def line_summed(self, cell: Area, plan: Area) -> tuple[int, int] | None:
        """The axis and the position of the plan's row or column that the cell adds up."""
        if not self._markup.formulas:
            return self._line_in_view(cell, plan)
        summed = sorted(self._terms(cell, plan, _DEEPEST))
        rows, columns = ({each[axis] for each in summed} for axis in (0, 1))
        if len(rows) == 1 and [column for _, column in summed] == [*plan.columns]:
            return 0, rows.pop() - plan.rows.start
        if len(columns) == 1 and [row for row, _ in summed] == [*plan.rows]:
            return 1, columns.pop() - plan.columns.start
        return None

    def _line_in_view(self, cell: Area, plan: Area) -> tuple[int, int] | None:
        """An `.xls` file's formulas cannot be read, but a sum stands in line with what it adds."""
        sheet, row, column = self._book.sheets[plan.sheet], cell.rows.start, cell.columns.start
        if cell.sheet != plan.sheet or (row in plan.rows) == (column in plan.columns):
            return None
        axis = int(column in plan.columns)
        line = [(at, column) for at in plan.rows] if axis else [(row, at) for at in plan.columns]
        total, *terms = (parse_signed(sheet.text(*at)) or 0 for at in ((row, column), *line))
        position = column - plan.columns.start if axis else row - plan.rows.start
        return (axis, position) if math.isclose(total, sum(terms)) else None

    def _terms(self, cell: Area, plan: Area, depth: int) -> list[Cell]:
        """The cells that a plain sum adds up. Any other cell is its own only term."""
        own = [(cell.rows.start, cell.columns.start)] if cell.sheet == plan.sheet else [(-1, -1)]
        formula = "" if cell.overlaps(plan) or not depth else self._formula(cell)
        areas = [
            self.area(term) for term in re.split("[+,]", _SUM.sub("", formula)) if term.strip()
        ]
        if not areas or not all(areas):
            return own
        parts = [part for area in areas if area for part in _cells(area)]
        if len(parts) > max(plan.shape):
            return own
        return [term for part in parts for term in self._terms(part, plan, depth - 1)]

    def _formula(self, cell: Area) -> str:
        formulas = self._book.sheets[cell.sheet].markup.formulas
        return formulas.get((cell.rows.start, cell.columns.start), "")
