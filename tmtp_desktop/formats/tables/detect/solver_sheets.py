"""What the model of Excel's Solver settles, before anything is guessed.

It is kept with its sheet, in hidden names such as `solver_adj`.
"""

import contextlib
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from tmtp_desktop.formats.sheets.sheet import Book, Cell, Sheet
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Times
from tmtp_desktop.formats.tables.detect.claims import HEADED, Edge
from tmtp_desktop.formats.tables.detect.labels import names_before
from tmtp_desktop.formats.tables.detect.matrix import Matrix
from tmtp_desktop.formats.tables.detect.time_tables import time_table
from tmtp_desktop.formats.tables.layout import REVERSED, Area, Arrangement, Constraint, Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, RELATIONS, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, quoted

_RELATIONS = {"1": Relation.AT_MOST, "2": Relation.EXACTLY, "3": Relation.AT_LEAST}
_WHOLE_NUMBERS, _BINARY = "4", "5"
_SIGNS = {"1": "<=", "2": "=", "3": ">=", "4": "int", "5": "bin", "6": "dif"}
_OTHER_GOALS = {
    "1": "Solver makes its total as large as it can, and times are made small.",
    "3": "Solver brings its total to a given value, and times are made small.",
}
_TERM = re.compile(r"(?:'[^']+'!)?[$\w.!:]+")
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
    route_limits: list[tuple[Cell, Area | float]] = field(default_factory=list)
    is_whole: bool = False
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
    if goal := _OTHER_GOALS.get(names.text("solver_typ")):
        model.notices.append(goal)
    may_be_negative = names.text("solver_neg") == "2"
    for left, kind, right in names.constraints():
        cells, relation = names.area(left), _RELATIONS.get(kind)
        limit = names.area(right) or parse_signed(right)
        if kind in (_WHOLE_NUMBERS, _BINARY) and cells and cells.overlaps(plan):
            model.is_whole = True
            if kind == _WHOLE_NUMBERS:
                continue
            relation, limit = Relation.AT_MOST, 1
        if cells == plan and (relation is Relation.AT_LEAST or kind == _BINARY):
            may_be_negative = False
        if not (cells and relation and limit is not None):
            written = quoted(_written(left, kind, right))
            model.notices.append(f"Left out Solver's constraint {written}: no problem can hold it.")
        elif rest := _add_each(model, names, cells, relation, limit):
            model.notices.append(
                f"Left out Solver's constraint on {rest}: it is no supply or demand."
            )
    if may_be_negative:
        model.notices.append("Solver allows negative shipments, and here none is below 0.")
    return model


def unused_model_notices(book: Book, sheet: int) -> Iterator[str]:
    """For amounts that no model gave: of that sheet's model, or else of the other sheets'."""
    having = [at for at, each in enumerate(book.sheets) if "solver_adj" in each.markup.names]
    for at in [sheet] if sheet in having else having:
        if written := [quoted(_written(*each)) for each in _Names(book, at).constraints()]:
            yield (
                f"Sheet {quoted(book.sheets[at].name)}: Solver's model was not used. Check the "
                f"amounts and capacities against its constraints: {listed(written, most=12)}."
            )


def _written(left: str, kind: str, right: str) -> str:
    """As in `E2:E3 <= G2:G3` or `B2:D3 bin`."""
    text = f"{left} {_SIGNS.get(kind, '?')} {right if kind in _RELATIONS else ''}"
    return re.sub(r"(?:'[^']+'|\w+)!|\$", "", text).strip()


def _add_each(
    model: SolverModel, names: "_Names", left: Area, relation: Relation, right: Area | float
) -> str:
    """Add a constraint cell by cell. Returns the cells whose part no problem can hold."""
    cells = _cells(left)
    limits: list[Area | float] = [*_cells(right)] if isinstance(right, Area) else [right]
    limits *= len(cells) if len(limits) == 1 else 1
    if len(limits) != len(cells):
        return str(left)
    rest = [
        str(cell)
        for cell, limit in zip(cells, limits, strict=True)
        if not _add(model, names, cell, relation, limit)
        if not (
            isinstance(limit, Area)
            and _add(model, names, limit, REVERSED.get(relation, relation), cell)
        )
    ]
    return str(left) if len(rest) == len(cells) else listed(rest)


def _add(
    model: SolverModel, names: "_Names", cell: Area, relation: Relation, limit: Area | float
) -> bool:
    """False unless the cell is a route or a line's sum, and a problem can hold the limit."""
    plan = model.plan
    if isinstance(limit, Area) and names.varies_with(plan, limit):
        return False
    if not cell.overlaps(plan):
        if line := names.line_summed(cell, plan):
            model.constraints[line[0]].append(Constraint(line[1], relation, limit))
        return line is not None
    if relation is Relation.AT_MOST or (relation is Relation.EXACTLY and limit == 0):
        route = cell.rows.start - plan.rows.start, cell.columns.start - plan.columns.start
        model.route_limits.append((route, limit))
        return True
    return limit == 0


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
        self._constant: set[Area] = set()

    def constraints(self) -> Iterator[list[str]]:
        """The left side, the code of the relation and the right side of each."""
        # Solver leaves the names of deleted constraints behind, past the count.
        count = min(parse_signed(self.text("solver_num")) or 0, _MOST_CONSTRAINTS)
        for number in range(1, int(count) + 1):
            yield [self.text(f"solver_{part}{number}") for part in ("lhs", "rel", "rhs")]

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

    def varies_with(self, plan: Area, cell: Area) -> bool:
        """Whether the cell is in the plan or is calculated from it, so that it is no limit."""
        waiting, seen = [cell], {cell}
        while waiting:
            if (area := waiting.pop()).overlaps(plan):
                return True
            terms = (term for each in _cells(area) for term in _TERM.findall(self._formula(each)))
            new = set(filter(None, map(self.area, terms))) - seen - self._constant
            waiting += new
            seen |= new
        self._constant |= seen
        return False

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


def with_model(found: Sequence[Times], model: SolverModel, book: Book) -> list[Times]:
    """The candidates, with the model's own tables in place of those guessed in their cells."""
    if not all(model.constraints):  # its limits are written in another way, which must be found
        return list(found)
    areas = list(filter(None, (model.table, model.plan)))
    kept = [each for each in found if not any(each.cells.area.overlaps(area) for area in areas)]
    plan = time_table(_matrix(book, model.plan, model), Topic.SHIPPED)
    for edge, constraints in zip(plan.matrix.edges, model.constraints, strict=True):
        # Its heading tells which side this is. The amounts themselves come from the constraints.
        amounts = _amounts(constraints)
        edge.claim(
            _block(book, amounts or model.plan), amounts.heading(book) if amounts else "", HEADED
        )
    if model.table is None:
        return [*kept, plan]
    table = time_table(_matrix(book, model.table, model))
    # Only a table that is titled as times comes before it.
    weight = 9 if table.subject is Topic.TIME else 7
    table.evidence, table.doubt = [Evidence(weight, "Solver multiplies it with the plan")], ""
    for other in kept:
        is_times = other.subject is Topic.TIME and other.cells.area.shape == model.plan.shape
        other.evidence.append(Evidence(-2).when(not is_times))
    return [*kept, table, plan]


def with_constraints(layout: Layout, model: SolverModel) -> Layout:
    if not all(model.constraints) or layout.areas[TIMES].shape != model.plan.shape:
        return layout
    sides = list(Side)[:: -1 if layout.arrangement is Arrangement.TURNED_TABLE else 1]
    constraints = dict(zip(sides, map(tuple, model.constraints), strict=True))
    areas = {
        role: area
        for role, area in layout.areas.items()
        if role not in (*AMOUNTS.values(), *RELATIONS.values())
    }
    areas |= {AMOUNTS[side]: area for side in Side if (area := _amounts(constraints[side]))}
    return replace(
        layout,
        areas=areas,
        constraints=constraints,
        route_limits=tuple(model.route_limits),
        is_whole=model.is_whole,
        model_notices=tuple(model.notices),
    )


def _amounts(constraints: Sequence[Constraint]) -> Area | None:
    """The row or the column that holds the limits, if one does."""
    cells = [each.amount for each in constraints if isinstance(each.amount, Area)]
    if not cells:
        return None
    rows, columns = [each.rows.start for each in cells], [each.columns.start for each in cells]
    area = Area(
        cells[0].sheet, range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)
    )
    return area if min(area.shape) == 1 else None


def _matrix(book: Book, area: Area, model: SolverModel) -> Matrix:
    sheet, values = Block.whole(book, area.sheet), _block(book, area)
    top, left = area.rows.start, area.columns.start
    names = names_before(sheet[values.rows, :left]), names_before(sheet[:top, values.columns].T)
    around = sheet[max(0, top - 3) : top, max(0, left - 2) : area.columns.stop]
    named = {text for each in names if each for text in each.texts()}
    titles = [text for text in around[::-1, :].words() if text not in named]
    return Matrix(values, values, (Edge(names[0]), Edge(names[1])), titles, is_guess=False)


def _block(book: Book, area: Area) -> Block:
    return Block.whole(book, area.sheet)[area.indexes(0), area.indexes(1)]
