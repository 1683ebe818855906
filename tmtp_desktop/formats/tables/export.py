"""The problem as a CSV file or a workbook, which reads back equal but for `what_is_lost`."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables.detect.exported import RELATION, amount_heading, corner
from tmtp_desktop.formats.values.guarding import guarded, quoted_cell
from tmtp_desktop.formats.values.number_rows import rows_as_text
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.roads_edits import is_out_of_date
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, counted, isolated, listed

Value = str | float
OUT_OF_DATE = "The times were out of date when they were exported: they miss a change on the map."
_LONGEST_CELL = 32_767


def write_csv(problem: Problem, path: Path, progress: Progress) -> None:
    """The tables one below the other."""
    # Excel takes UTF-8 for a legacy encoding unless the file starts with a byte-order mark.
    with path.open("w", encoding="utf-8-sig", newline="\r\n") as file:
        if problem.title:
            # In quotes, so that a title such as <table> cannot pass for the start of a web page.
            file.write(quoted_cell(guarded(problem.title), ',;"<%{') + "\n")
        tables = problem.tables().items()
        for index, (table, values) in enumerate(tables):
            frame = _Frame(problem, table, Side.SOURCES)
            file.write("\n" * (index > 0) + _csv_row(frame.header()) + "\n")
            for part in progress.part(index, len(tables)).chunks(*values.shape):
                for line, cells in enumerate(rows_as_text(values[part], ",", ""), part.start):
                    name, *margin = map(_csv_cell, frame.beside(line))
                    file.write(",".join([name, cells, *margin]) + "\n")
            file.writelines(_csv_row(row) + "\n" for row in frame.footer())
        if details := _details(problem):
            file.writelines(f"\n{_csv_row(row)}" for row in details)
            file.write("\n")


def write_xlsx(problem: Problem, path: Path, progress: Progress) -> None:
    """A sheet for each table. One too wide for a sheet is turned."""
    from tmtp_desktop.formats.sheets.new_workbook import MOST_COLUMNS, new_workbook

    is_wide = 1 + problem.shape[1] + len(_margins(problem.sources)) > MOST_COLUMNS
    down = Side.DESTINATIONS if is_wide else Side.SOURCES
    tables = problem.tables().items()
    with new_workbook(path) as workbook:
        bold = workbook.add_format({"bold": True})
        for index, (table, values) in enumerate(tables):
            sheet = workbook.add_worksheet(table.value.capitalize())
            stage = progress.between(0, 0.8).part(index, len(tables))
            cells = values.T if is_wide else values
            _fill_sheet(sheet, _Frame(problem, table, down), cells, bold, stage.report)
        if details := _details(problem):
            sheet = workbook.add_worksheet(details[0][0])
            sheet.set_column(0, 1, 20)
            for row, texts in enumerate(details):
                for column, text in enumerate(texts):
                    sheet.write_string(row, column, _sheet_text(text), None if column else bold)


WRITERS = {".csv": write_csv, ".xlsx": write_xlsx}


def what_is_lost(problem: Problem, path: Path) -> list[str]:
    """Sentences for the user who saves `problem` at `path`. A problem file loses nothing."""
    if path.suffix.lower() not in WRITERS:
        return []
    name, lost = isolated(path.name), [OUT_OF_DATE] * is_out_of_date(problem)
    if roads := problem.roads:
        lost.append(f"{name} has the times as plain numbers, without the roads and the speeds.")
        if closures := [roads.travel.label_of(each) for each in roads.travel.closures]:
            lost.append(f"{name} lacks {counted(len(closures), 'closure')}: {listed(closures)}.")
    if origin := problem.origin:
        source = isolated(Path(origin.path).name)
        lost.append(f"{name} has no link to {source} for Reload from Source.")
    if problem.answer:
        lost.append(f"{name} has the problem without its saved answer.")
    if problem.is_exercise:
        lost.append(f"{name} is not marked as an exercise, so the window may solve it at once.")
    return lost and [*lost, "Save a .tmtp file to keep everything."]


class _Frame:
    """What surrounds a table's values: names, and for the times also relations and amounts."""

    def __init__(self, problem: Problem, table: Table, down: Side) -> None:
        self.title = problem.title if table is Table.TIMES else ""
        self._corner = corner(table, problem.time_unit)
        self.down, self._across = problem.lines(down), problem.lines(down.other)
        self._right = _margins(self.down) if table is Table.TIMES else {}
        self._below = _margins(self._across) if table is Table.TIMES else {}

    def header(self) -> list[Value]:
        return [self._corner, *self._across.names, *self._right]

    def beside(self, line: int) -> list[Value]:
        """The name before a row of values, then the cells after it."""
        return [self.down.names[line], *(cells[line] for cells in self._right.values())]

    def footer(self) -> Iterator[list[Value]]:
        return ([heading, *cells] for heading, cells in self._below.items())


def _margins(lines: Lines) -> dict[str, list[Any]]:
    # Relations are words, because a spreadsheet takes "=" for the start of a formula.
    return {
        RELATION: [relation.words for relation in lines.relations],
        amount_heading(lines.side): lines.amounts.tolist(),
        **{field.heading: values.tolist() for field, values in lines.fields.items()},
    }


def _details(problem: Problem) -> list[list[str]]:
    """What the tables have no place for, under a heading. Nothing if none of it is set."""
    details = {
        "Starts at": problem.starts_at.isoformat().removesuffix(":00") if problem.starts_at else "",
        "Goods unit": problem.goods_unit,
        "Shortage": problem.shortage,
        "Warning": OUT_OF_DATE * is_out_of_date(problem),
    }
    rows = [[label, text] for label, text in details.items() if text]
    return rows and [["Details"], *rows]


def _csv_row(cells: Sequence[Value]) -> str:
    return ",".join(map(_csv_cell, cells))


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return quoted_cell(guarded(value))
    return "" if math.isnan(value) else bare_number(value)


def _fill_sheet(
    sheet: Any, frame: _Frame, values: Floats, bold: Any, report: Callable[[float], None]
) -> None:
    def write(row: int, cells: Sequence[Value], headings: int) -> None:
        for column, value in enumerate(cells):
            if isinstance(value, str):
                text = _sheet_text(value)
                sheet.write_string(row, column, text, bold if column < headings else None)
            elif not math.isnan(value):
                sheet.write_number(row, column, value)

    top, header = int(bool(frame.title)), frame.header()
    sheet.set_column(0, 0, min(40, 2 + max(12, *map(len, frame.down.names))))
    sheet.set_column(1, len(header) - 1, min(24, 2 + max(len(str(each)) for each in header[1:])))
    sheet.freeze_panes(top + 1, 1)
    write(0, [frame.title][:top], 1)
    write(top, header, len(header))
    for line, cells in enumerate(values):
        report(line / len(values))
        name, *margin = frame.beside(line)
        write(top + 1 + line, [name, *cells.tolist(), *margin], 1)
    for row, footer in enumerate(frame.footer(), top + 1 + len(values)):
        write(row, footer, 1)


def _sheet_text(text: str) -> str:
    cell = guarded(text, formulas=False)
    if len(cell) > _LONGEST_CELL:
        raise InputError(
            f"A name is longer than the {_LONGEST_CELL:,} characters that a cell holds."
        )
    return cell
